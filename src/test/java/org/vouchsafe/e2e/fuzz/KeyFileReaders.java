package org.vouchsafe.e2e.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.vouchsafe.e2e.fuzz.Fixtures.CA;
import static org.vouchsafe.e2e.fuzz.Fixtures.DEVICE;
import static org.vouchsafe.e2e.fuzz.Fixtures.NOW;
import static org.vouchsafe.e2e.fuzz.Fixtures.saved;
import static org.vouchsafe.e2e.fuzz.Reader.readsBack;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.internal.Enrollment;
import org.vouchsafe.server.settings.SerialNumberRule;

/** Certificates, keys, CRLs and requests, in the forms that people save them in. */
final class KeyFileReaders {
    private static final String PEM = DEVICE.certificate().pem();
    private static final Bytes DER = DEVICE.certificate().der();
    private static final Path CERTIFICATE = saved("device.pem", Bytes.utf8(PEM));

    private KeyFileReaders() {}

    static List<Reader> all() {
        Bytes request = Csr.create(DEVICE.certificate().subject(), DEVICE.key());
        Bytes crl = Crl.create(
                CA,
                List.of(new Crl.Entry(DEVICE.certificate().number(), NOW)),
                List.of(URI.create("http://crl.example/ca")),
                NOW,
                NOW.plusSeconds(60));
        Bytes key = Bytes.of(DEVICE.key().toJca().getEncoded());
        return List.of(
                new Reader("certificates", KeyFileReaders::certificates, KeyFileReaders::savedCertificates),
                new Reader(
                        "private key",
                        input -> KeyFiles.credential(CERTIFICATE, saved("key", input), ""),
                        () -> List.of(key, Bytes.utf8(Pem.encode("PRIVATE KEY", key) + PEM), javaKeyStore())),
                Reader.of(
                        "saved request",
                        input -> Csr.read(Enrollment.savedRequest(input)),
                        request,
                        Bytes.utf8(Pem.encode("NEW CERTIFICATE REQUEST", request))),
                Reader.of(
                        "CRLs",
                        input -> Crl.readAll(input).forEach(KeyFileReaders::consult),
                        crl,
                        Bytes.utf8(Pem.encode("X509 CRL", crl).repeat(2))),
                Reader.of(
                        "IDevID", input -> SerialNumberRule.inUsualPlaces(Cert.parse(input)), DER, withHardwareName()));
    }

    private static void certificates(Bytes input) {
        KeyFiles.recognizes(input);
        readsBack(
                KeyFiles.certificates(input),
                all -> Bytes.utf8(all.stream().map(Cert::pem).collect(joining())),
                KeyFiles::certificates);
    }

    private static void consult(Crl crl) {
        crl.covers(DEVICE.certificate());
        crl.lists(DEVICE.certificate());
        crl.authorityKeyId();
        crl.nextUpdate();
    }

    private static List<Bytes> savedCertificates() {
        String json = Json.write(Item.of(PEM)).text();
        Stream<String> texts = Stream.of(
                PEM + CA.certificate().pem(),
                "{\"pem\": " + json.replace("+", "\\u002B") + "}",
                Json.write(Item.of(json)).text(),
                "data:\n  ca.crt: " + Bytes.utf8(PEM).base64() + "\n",
                "Hello,\n\n> " + PEM.replace("\n", "\r\n> "),
                "a=3Db\n" + PEM.replace("=", "=3D").replace("MII", "M=\nII"),
                URLEncoder.encode(PEM, UTF_8),
                "<ca>" + PEM.replace("\n", "&#xD;&#10;") + "</ca>",
                PEM.replace("-----", "\u2014\u2013"),
                Pem.wrapped(DER) + "\nRegards\n",
                "{\"x5c\":[\"" + DER.base64() + "\"]}",
                DER.base64Url(),
                DER.hex(),
                Pem.encode("TRUSTED CERTIFICATE", DER.concat(Bytes.fromHex("300ca00a06082b06010505070304"))));
        Stream<Bytes> binary = Stream.of(
                DER.concat(Bytes.of(new byte[40])).concat(CA.certificate().der()),
                Bytes.of(PEM.getBytes(UTF_16)),
                Cms.certificatesOnly(DEVICE.chain()),
                javaKeyStore());
        return Stream.concat(texts.map(Bytes::utf8), binary).toList();
    }

    /** RFC 4108 section 5. */
    private static Bytes withHardwareName() {
        return new CertBuilder(Name.of("Device"), NOW)
                .extension("2.5.29.17", false, Bytes.fromHex("3018a01606082b06010505070804a00a300806022a0304024131"))
                .issuedBy(CA, DEVICE.key())
                .certificate()
                .der();
    }

    private static Bytes javaKeyStore() {
        try {
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(null, null);
            store.setKeyEntry("device", DEVICE.key().toJca(), new char[0], new Certificate[] {
                DEVICE.certificate().toJca()
            });
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            store.store(out, new char[0]);
            return Bytes.of(out.toByteArray());
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
