package org.vouchsafe.e2e.fuzz;

import static org.vouchsafe.e2e.fuzz.Fixtures.NOW;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Timestamp;
import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.server.http.ProxyHeader;
import org.vouchsafe.server.http.YangEncoding;
import org.vouchsafe.server.restconf.YangModule;
import ovgs.v1.Component;
import ovgs.v1.GetOwnershipVoucherRequest;

/** What our servers read of a request by their own code: its framing, forms, RESTCONF and OVGS. */
final class RequestReaders {
    private static final YangModule INCIDENT = YangModule.implemented("ietf-incident", "2026-01-01");
    private static final Item DATA = Json.read(Bytes.utf8("""
            {"m:state":{"trust-anchor":[{"use":"a","holder":"b/c","sha256":"d","n:tags":["e"]}],"count":1}}"""));

    private static final Bytes MULTIPART = Bytes.utf8("""
                                --b
                                Content-Disposition: form-data; name="csrf"

                                proof
                                --b
                                Content-Disposition: form-data; name="file"; filename="a.csv"
                                Content-Type: text/csv
                                Content-Transfer-Encoding: binary

                                serial
                                --b--
                                """.replace("\n", "\r\n"));

    private RequestReaders() {}

    static List<Reader> all() {
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 443);
        return List.of(
                Reader.of(
                        "multipart form",
                        input -> Hidden.call("server.console.Form", "read", "multipart/form-data; boundary=b", input),
                        MULTIPART),
                Reader.ofText(
                        "form with its media type",
                        RequestReaders::form,
                        "multipart/form-data; boundary=\"b\"\n--b\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n--b--",
                        "application/x-www-form-urlencoded\na=1&b=%C3%A4+c"),
                Reader.ofText(
                        "request head",
                        text -> Hidden.call("server.http.RequestHead", "read", List.of(text.split("\r\n", -1))),
                        "POST /a?b HTTP/1.1\r\nHost: a:1\r\nTransfer-Encoding: chunked\r\nConnection: close",
                        "PUT https://a/ HTTP/1.0\r\nContent-Length: 1"),
                Reader.of(
                        "chunked body",
                        input -> Hidden.callOn(
                                Hidden.call("server.http.ChunkedBody", "new"),
                                "decode",
                                ByteBuffer.wrap(input.toArray())),
                        Bytes.utf8("2;a=b\r\nab\r\n0\r\nTrailer: c\r\n\r\n")),
                Reader.of(
                        "PROXY header",
                        input -> Hidden.call("server.http.ProxyHeader", "read", (Object) input.toArray()),
                        Bytes.utf8("PROXY TCP4 192.0.2.1 192.0.2.2 1 443\r\n"),
                        Bytes.utf8("PROXY TCP6 2001:db8::1 ::ffff:192.0.2.2 1 443\r\n"),
                        ProxyHeader.write(address, address)),
                Reader.ofText(
                        "Accept",
                        text -> YangEncoding.negotiated(name -> text),
                        "application/yang-data+xml;q=0.5, */*;a=\"b\""),
                Reader.ofText("RESTCONF path", RequestReaders::path, "m:state/trust-anchor=a,b%2Fc,d/n:tags=e"),
                Reader.ofText(
                        "RESTCONF operation",
                        RequestReaders::operation,
                        "{\"ietf-incident:input\":{\"incident\":[{\"incident-id\":\"1\",\"resolved\":[null]}]}}",
                        "<input xmlns='urn:ietf:params:xml:ns:yang:ietf-incident'><incident><incident-id>1</incident-id><resolved/></incident></input>"),
                Reader.of(
                        "OVGS fields",
                        RequestReaders::order,
                        Bytes.of(GetOwnershipVoucherRequest.newBuilder()
                                .setComponent(
                                        Component.newBuilder().setIen("32473").setSerialNumber("A1"))
                                .setCertId("c")
                                .setLifetime(Timestamp.newBuilder()
                                        .setSeconds(NOW.getEpochSecond())
                                        .setNanos(1))
                                .build()
                                .toByteArray())),
                Reader.ofText("OVGS token", RequestReaders::token, "Bearer a\nb=c; access_token=\"a\""));
    }

    private static void form(String text) {
        String[] parts = (text + "\n").split("\n", 2);
        Hidden.call("server.console.Form", "read", parts[0], Bytes.utf8(parts[1]));
    }

    /** The HTTP libraries pass on a path or a query only if it is one. */
    static boolean isUriText(String text) {
        return text.matches("(?:[\\w.~!$&'()*+,;=:@/-]|%\\p{XDigit}{2})*+");
    }

    private static void path(String text) {
        if (!isUriText(text)) {
            throw new MalformedException("this is not a path");
        }
        Hidden.call("server.restconf.DataPath", "topOf", text);
        Hidden.call("server.restconf.DataPath", "select", DATA, text);
    }

    private static void operation(String text) {
        Bytes body = Bytes.utf8(text);
        Object input = text.startsWith("<")
                ? Hidden.call("server.restconf.RpcInput$InXml", "root", INCIDENT, Xml.read(body))
                : Hidden.call("server.restconf.RpcInput$InJson", "root", INCIDENT, Json.read(body));
        Hidden.call("server.restconf.IncidentOperations", "resolutionsIn", input);
    }

    private static void order(Bytes input) {
        try {
            GetOwnershipVoucherRequest request = GetOwnershipVoucherRequest.parseFrom(input.toArray());
            Hidden.call("ovgs.Requests", "component", request.getComponent());
            Hidden.call("ovgs.Requests", "text", "cert_id", request.getCertId());
            Hidden.call("ovgs.Requests", "lifetime", request.hasLifetime(), request.getLifetime());
        } catch (InvalidProtocolBufferException e) {
            throw new MalformedException("this is not a message", e);
        }
    }

    private static void token(String text) {
        String[] lines = (text + "\n").split("\n", -1);
        Metadata headers = new Metadata();
        headers.put(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), lines[0]);
        headers.put(Metadata.Key.of("cookie", Metadata.ASCII_STRING_MARSHALLER), lines[1]);
        try {
            Hidden.call("ovgs.Credentials", "tokenIn", headers);
        } catch (StatusRuntimeException refused) {
            throw new MalformedException(refused.getStatus().getDescription(), refused);
        }
    }
}
