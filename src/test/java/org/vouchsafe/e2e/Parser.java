package org.vouchsafe.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Ocsp;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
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
import org.vouchsafe.sheets.Sheet;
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
import org.vouchsafe.yang.Comparison;
import org.vouchsafe.yang.HistoryCheck;
import org.vouchsafe.yang.SidFile;

/**
 * Our parsers, as targets for Jazzer; CONTRIBUTING.md has the command. Any input may be refused, but only with an
 * error that names the cause.
 */
public enum Parser {
    /** The three envelopes, and every check that the MASA makes on what is inside. */
    ARTIFACT {
        @Override
        Stream<Runnable> readings(Bytes input) {
            return Stream.of(
                    () -> Inspection.of(Artifact.readDespiteFaults(input), List.of(), List.of(CA), NOW)
                            .leaves(),
                    () -> EXAMINER.examine(
                            new Submission(
                                    input, Format.detect(input).orElse(Format.CMS), List.of(Format.CMS), List.of()),
                            NOW));
        }
    },
    PAYLOAD {
        @Override
        Stream<Runnable> readings(Bytes input) {
            return Stream.of(Encoding.values())
                    .flatMap(encoding -> Stream.of(
                            () -> VoucherData.decode(input, encoding).fields(),
                            () -> StatusReport.decode(input, encoding),
                            () -> AuditLog.decode(input)));
        }
    },
    PKI {
        @Override
        Stream<Runnable> readings(Bytes input) {
            return Stream.of(
                    () -> KeyFiles.certificates(input)
                            .forEach(each -> CertificateView.fields(each).put("hosts", each.hosts())),
                    () -> Crl.read(input).lists(CA),
                    () -> Csr.read(input),
                    () -> Ocsp.judge(input, CA, CA, NOW));
        }
    },
    AGENT {
        @Override
        Stream<Runnable> readings(Bytes input) {
            return Stream.of(
                    () -> AgentSignedData.read(input).verify(CA, "1"),
                    () -> EnrollRequest.read(input),
                    () -> WrappedCas.in(Signed.read(input)),
                    () -> Trigger.decode(input));
        }
    },
    TEXT {
        @Override
        Stream<Runnable> readings(Bytes input) {
            String text = new String(input.toArray(), UTF_8);
            return Stream.of(
                    () -> Dumps.unwrap(input),
                    () -> Negotiation.acceptable(text, text),
                    () -> MasaUri.parse(text),
                    () -> Incoming.form(text),
                    () -> Values.deadline(text, NOW),
                    () -> LogKey.parse(text),
                    () -> LOG_KEY.open(text));
        }
    },
    SHEET {
        @Override
        Stream<Runnable> readings(Bytes input) {
            return Stream.of(() -> Sheet.readAll(saved(input), Optional.empty(), 1000));
        }
    },
    SETTINGS {
        @Override
        Stream<Runnable> readings(Bytes input) {
            return Stream.of(() -> Limits.read(YamlFile.read(saved(input))));
        }
    },
    YANG {
        @Override
        Stream<Runnable> readings(Bytes input) {
            return Stream.of(() -> SidFile.read(saved(input)), () -> {
                org.vouchsafe.yang.Schema schema = org.vouchsafe.yang.Schema.read(saved(input), List.of());
                HistoryCheck.of(schema);
                Comparison.of(schema, schema, false);
            });
        }
    };

    private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
    private static final Cert CA =
            new CertBuilder(Name.of("CA"), NOW).ca().selfSigned(KeyType.P256).certificate();
    private static final Examiner EXAMINER = new Examiner(List.of(CA));
    private static final LogKey LOG_KEY =
            new LogKey("log", SigningKey.generate(KeyType.ED25519).publicKey());
    private static final Path FOLDER = Folders.scratch();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> Folders.delete(FOLDER)));
    }

    public static void fuzzerTestOneInput(byte[] input) {
        valueOf(System.getenv("PARSER")).refusals(Bytes.of(input));
    }

    /** The reasons of those readers that refuse the input. Any other failure is thrown. */
    List<String> refusals(Bytes input) {
        List<String> reasons = new ArrayList<>();
        readings(input).forEach(reading -> {
            try {
                reading.run();
            } catch (MalformedException | VerificationException refused) {
                reasons.add(refused.getMessage());
            }
        });
        return reasons;
    }

    abstract Stream<Runnable> readings(Bytes input);

    private static Path saved(Bytes content) {
        Path file = FOLDER.resolve("input.yang");
        LocalFiles.writeUnsynced(file, content);
        return file;
    }
}
