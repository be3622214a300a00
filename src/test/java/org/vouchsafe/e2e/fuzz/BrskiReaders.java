package org.vouchsafe.e2e.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.vouchsafe.e2e.fuzz.Fixtures.CA;
import static org.vouchsafe.e2e.fuzz.Fixtures.NOW;
import static org.vouchsafe.e2e.fuzz.Fixtures.saved;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Ocsp;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.inspection.CertificateView;
import org.vouchsafe.masa.inspection.Dumps;
import org.vouchsafe.masa.inspection.Inspection;
import org.vouchsafe.masa.issuance.Examiner;
import org.vouchsafe.masa.issuance.Submission;
import org.vouchsafe.masa.transparency.LogKey;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Limits;
import org.vouchsafe.server.settings.YamlFile;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.MasaUri;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.message.AuditLog;
import org.vouchsafe.voucher.message.Negotiation;
import org.vouchsafe.voucher.message.StatusReport;
import org.vouchsafe.voucher.prm.AgentSignedData;
import org.vouchsafe.voucher.prm.EnrollRequest;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.Trigger;
import org.vouchsafe.voucher.prm.WrappedCas;

/** BRSKI's own messages, and the files and text around them. Each of these gives one input to several parsers. */
final class BrskiReaders {
    private static final Cert ANCHOR = CA.certificate();
    private static final Examiner EXAMINER = new Examiner(List.of(ANCHOR));
    private static final LogKey LOG_KEY =
            new LogKey("log", SigningKey.generate(KeyType.ED25519).publicKey());

    private BrskiReaders() {}

    /** The three envelopes, and every check that the MASA makes on what is inside. */
    static List<Reader> artifact() {
        return together(
                "artifact",
                input -> Stream.of(
                        () -> Inspection.of(Artifact.readDespiteFaults(input), List.of(), List.of(ANCHOR), NOW)
                                .leaves(),
                        () -> EXAMINER.examine(
                                new Submission(
                                        input, Format.detect(input).orElse(Format.CMS), List.of(Format.CMS), List.of()),
                                NOW)));
    }

    static List<Reader> payload() {
        return together(
                "payload",
                input -> Stream.of(Encoding.values())
                        .flatMap(encoding -> Stream.of(
                                () -> VoucherData.decode(input, encoding).fields(),
                                () -> StatusReport.decode(input, encoding),
                                () -> AuditLog.decode(input))));
    }

    static List<Reader> pki() {
        return together(
                "PKI object",
                input -> Stream.of(
                        () -> KeyFiles.certificates(input)
                                .forEach(each -> CertificateView.fields(each).put("hosts", each.hosts())),
                        () -> Crl.read(input).lists(ANCHOR),
                        () -> Csr.read(input),
                        () -> Ocsp.judge(input, ANCHOR, ANCHOR, NOW)));
    }

    static List<Reader> agent() {
        return together(
                "BRSKI-PRM object",
                input -> Stream.of(
                        () -> AgentSignedData.read(input).verify(ANCHOR, "1"),
                        () -> EnrollRequest.read(input),
                        () -> WrappedCas.in(Signed.read(input)),
                        () -> Trigger.decode(input)));
    }

    static List<Reader> text() {
        return together("text", input -> {
            String text = new String(input.toArray(), UTF_8);
            return Stream.of(
                    () -> Dumps.unwrap(input),
                    () -> Negotiation.acceptable(text, text),
                    () -> MasaUri.parse(text),
                    () -> Incoming.form(text),
                    () -> Values.deadline(text, NOW),
                    () -> LogKey.parse(text),
                    () -> LOG_KEY.open(text));
        });
    }

    static List<Reader> settings() {
        return List.of(Reader.of("settings", input -> Limits.read(YamlFile.read(saved("masa.yaml", input)))));
    }

    /** Refuses an input with the reasons of all the parsers that do. */
    private static List<Reader> together(String name, Function<Bytes, Stream<Runnable>> readings) {
        return List.of(Reader.of(name, input -> {
            String reasons = readings.apply(input)
                    .flatMap(reading -> Reader.of(name, same -> reading.run()).refusal(input).stream())
                    .collect(joining("; "));
            if (!reasons.isEmpty()) {
                throw new MalformedException(reasons);
            }
        }));
    }
}
