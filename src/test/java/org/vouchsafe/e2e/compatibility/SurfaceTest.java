package org.vouchsafe.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.agent.Agent;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.interfaces.InterfaceConfig;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.router.Router;
import org.vouchsafe.testing.ApiRoutes;
import org.vouchsafe.voucher.Format;

@DisplayName("A program that was written against a release")
class SurfaceTest {
    private static final Path LISTINGS =
            Path.of(System.getProperty("vouchsafe.checkout"), "src/test/resources/surface");

    /** A library's type in a signature binds us to that library. These are in a release already. */
    private static final List<String> OTHERS_TYPES = List.of(
            "java.",
            "javax.",
            "org.junit.jupiter.api.extension.",
            "org.bouncycastle.asn1.ASN1Encodable",
            "org.bouncycastle.asn1.ASN1ObjectIdentifier",
            "org.bouncycastle.asn1.ASN1Primitive",
            "org.bouncycastle.asn1.x509.AlgorithmIdentifier",
            "org.bouncycastle.asn1.x509.Certificate",
            "jakarta.ws.rs.container.ContainerRequestContext",
            "jakarta.ws.rs.core.Response");

    private static Testbed testbed;

    /** Requests over HTTPS and CoAP, a voucher and a refusal, so that the log has a leaf and each counter shows. */
    @BeforeAll
    static void start() {
        testbed = Testbed.start();
        LiveServer.registrar(testbed).get("/healthz");
        testbed.pledge().format(Format.COSE).build().onboard(testbed.coapsUrl());
        LiveServer.masa(testbed)
                .send(
                        "POST",
                        "/.well-known/brski/requestvoucher",
                        Map.of("Content-Type", Format.CMS.mediaType()),
                        new byte[1]);
    }

    @AfterAll
    static void stop() {
        testbed.close();
    }

    @Test
    void findsItsClasses() throws IOException {
        listing("classes").hold(promisedClasses().facts());
    }

    @Test
    void meetsNoTypeInASignatureThatIsNotPromised() {
        assertThat(promisedClasses().signaturesWithOtherTypes(OTHERS_TYPES))
                .as("signatures with a type that may change; hide the member, or give it a promised type")
                .isEmpty();
    }

    @Test
    void findsItsCommandsAndFlags() throws IOException, ReflectiveOperationException {
        listing("commands").hold(CommandSurface.ofMasa());
    }

    @Test
    void findsItsSettings(@TempDir Path scratch) throws IOException {
        listing("settings").hold(SettingSurface.of(scratch));
    }

    @Test
    void findsItsRoutes() throws IOException, ReflectiveOperationException {
        listing("routes").hold(ProtocolSurface.routes(testbed));
    }

    @Test
    void findsTheMasasApi() throws IOException {
        listing("masa-api").hold(ApiSurface.of(LiveServer.masa(testbed).document()));
    }

    @Test
    void findsTheRegistrarsApi() throws IOException {
        listing("registrar-api")
                .hold(ApiSurface.of(LiveServer.registrar(testbed).document()));
    }

    @Test
    void findsItsMetrics() throws IOException {
        listing("metrics").hold(ProtocolSurface.metrics(testbed));
    }

    private static ClassSurface promisedClasses() {
        return new ClassSurface(Stream.of(
                        Cert.class,
                        Format.class,
                        Pledge.class,
                        Agent.class,
                        InterfaceConfig.class,
                        Router.class,
                        Testbed.class)
                .flatMap(member -> ApiRoutes.classesBeside(member).stream())
                .filter(type -> !type.getName().contains(".internal."))
                .toList());
    }

    private static Listing listing(String name) {
        return new Listing(LISTINGS.resolve(name + ".txt"));
    }
}
