package org.vouchsafe.e2e.fuzz;

import static org.vouchsafe.e2e.fuzz.Fixtures.CA;
import static org.vouchsafe.e2e.fuzz.Fixtures.DEVICE;
import static org.vouchsafe.e2e.fuzz.Fixtures.NOW;
import static org.vouchsafe.e2e.fuzz.Reader.readsBack;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.sztp.BootImage;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.CertificateBag;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.CsrOffer;
import org.vouchsafe.sztp.CsrRequest;
import org.vouchsafe.sztp.DataRequest;
import org.vouchsafe.sztp.DhcpOption;
import org.vouchsafe.sztp.Encryption;
import org.vouchsafe.sztp.KeyAlgorithms;
import org.vouchsafe.sztp.Keystore;
import org.vouchsafe.sztp.OnboardingInformation;
import org.vouchsafe.sztp.ProgressReport;
import org.vouchsafe.sztp.ProgressType;
import org.vouchsafe.sztp.RedirectInformation;
import org.vouchsafe.sztp.RpcError;
import org.vouchsafe.sztp.YangData;

/** What an SZTP device and a bootstrap server read from each other, and the XML beneath it. */
final class SztpReaders {
    private static final List<RedirectInformation.Server> SERVERS = List.of(
            RedirectInformation.Server.at("https://[2001:db8::1]:8443", List.of()),
            RedirectInformation.Server.at("https://sztp.example", List.of()));
    private static final ConveyedInformation REDIRECT = new RedirectInformation(
            List.of(SERVERS.get(0), RedirectInformation.Server.at("https://sztp.example", CA.chain())));
    private static final ConveyedInformation ONBOARDING = new OnboardingInformation(
            Optional.of(new BootImage(
                    Optional.of("<os> & co"),
                    Optional.of("2"),
                    List.of(URI.create("https://images.example/os?a=1&b=2")),
                    Optional.of(Bytes.EMPTY.sha256()))),
            Optional.of(Bytes.utf8("before")),
            Optional.of(
                    new OnboardingInformation.Configuration(OnboardingInformation.Handling.REPLACE, Bytes.utf8("{}"))),
            Optional.of(Bytes.utf8("after")));
    private static final Keystore KEYSTORE = new Keystore(DEVICE.chain(), CA.chain());

    private SztpReaders() {}

    static List<Reader> all() {
        Bytes p256 = KeyAlgorithms.identifierOf(KeyType.P256);
        Bytes signed = ConveyedArtifact.signed(ONBOARDING, ConveyedArtifact.ContentType.JSON, CA);
        Bytes crl = Crl.create(CA, List.of(), NOW, NOW.plusSeconds(60));
        Bytes json = Bytes.utf8("{\"ietf-restconf:data\":{\"a:b\":[1]}}");
        Bytes xml =
                Bytes.utf8("<config xmlns:p='urn:p' p:a='1'><b xmlns='urn:b'>&lt;<![CDATA[c]]></b><!--d--></config>");
        return List.of(
                document(
                        "conveyed information",
                        ConveyedInformation::read,
                        ConveyedInformation::document,
                        List.of(REDIRECT, ONBOARDING)),
                document("request", DataRequest::read, DataRequest::document, requests(p256)),
                document(
                        "progress report",
                        ProgressReport::read,
                        ProgressReport::document,
                        List.of(new ProgressReport(
                                ProgressType.BOOTSTRAP_COMPLETE,
                                Optional.of("done"),
                                List.of(new ProgressReport.HostKey("ssh-rsa", Bytes.utf8("key"))),
                                CA.chain()))),
                document("error", SztpReaders::answered, RpcError::document, List.of(csrRequest(p256))),
                document(
                        "bootstrapping data",
                        BootstrappingData::read,
                        BootstrappingData::document,
                        List.of(new BootstrappingData(
                                Bytes.utf8("a"), Optional.of(Bytes.utf8("b")), Optional.of(Bytes.utf8("c")), true))),
                Reader.of(
                        "artifact",
                        input -> ConveyedArtifact.read(Encryption.decrypt(input, DEVICE))
                                .information(),
                        signed,
                        Encryption.encrypt(signed, DEVICE.certificate()),
                        ConveyedArtifact.unsigned(REDIRECT, ConveyedArtifact.ContentType.XML),
                        ConveyedArtifact.unsigned(ONBOARDING, ConveyedArtifact.ContentType.DATA)),
                Reader.of(
                        "owner certificate",
                        input -> CertificateBag.read(input).encoded(),
                        new CertificateBag(DEVICE.chain(), List.of(crl)).encoded()),
                Reader.of(
                        "DHCP option",
                        input -> readsBack(serversIn(input), DhcpOption::write, SztpReaders::serversIn),
                        DhcpOption.write(SERVERS)),
                Reader.of("keystore", SztpReaders::keystore, json, xml, KEYSTORE.addTo(json), KEYSTORE.addTo(xml)),
                Reader.of(
                        "XML",
                        input -> readsBack(Xml.read(input), Xml::write, Xml::read),
                        xml,
                        Bytes.utf8("<?xml version='1.0'?><a b='&#10;'/>")));
    }

    /** In JSON or in XML. */
    private static <T> Reader document(
            String name, Function<Item.Members, T> read, Function<T, Item.Members> write, List<T> samples) {
        return new Reader(
                name,
                input -> {
                    YangData encoding = YangData.detect(input);
                    Function<Bytes, T> reader = bytes -> read.apply(encoding.read(bytes));
                    readsBack(reader.apply(input), value -> encoding.write(write.apply(value)), reader);
                },
                () -> samples.stream()
                        .map(write)
                        .flatMap(data -> Stream.of(YangData.JSON.write(data), YangData.XML.write(data)))
                        .toList());
    }

    private static RpcError answered(Item.Members document) {
        RpcError error = RpcError.read(document);
        error.csrRequest().ifPresent(request -> request.answer(DEVICE.key(), Name.of("Device")));
        return error;
    }

    private static void keystore(Bytes configuration) {
        if (Keystore.certificatesIn(configuration, Keystore.KEYSTORE).isEmpty()) {
            Keystore.certificatesIn(KEYSTORE.addTo(configuration), Keystore.TRUSTSTORE);
        }
    }

    private static List<RedirectInformation.Server> serversIn(Bytes option) {
        return DhcpOption.read(option, skipped -> {}).servers();
    }

    private static List<DataRequest> requests(Bytes algorithm) {
        Optional<String> text = Optional.of("1");
        Optional<CsrOffer> offer = Optional.of(new CsrOffer(List.of(algorithm), List.of(CsrOffer.PKCS10)));
        Optional<Bytes> csr = Optional.of(Csr.create(Name.of("Device"), DEVICE.key()));
        return List.of(
                new DataRequest(true, text, text, text, Optional.of(Bytes.EMPTY.sha256()), offer, Optional.empty()),
                new DataRequest(false, text, text, text, Optional.empty(), Optional.empty(), csr));
    }

    private static RpcError csrRequest(Bytes algorithm) {
        Bytes info = Tlv.of(Csr.create(Name.of("Wanted"), CA.key()))
                .children(Tlv.SEQUENCE, 3, 3)
                .get(0)
                .encoded();
        return new RpcError(
                "missing-attribute",
                Optional.of("send a CSR"),
                Optional.of(new CsrRequest(Optional.of(algorithm), CsrOffer.PKCS10, Optional.of(info))));
    }
}
