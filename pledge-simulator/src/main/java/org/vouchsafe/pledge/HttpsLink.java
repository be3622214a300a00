package org.vouchsafe.pledge;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;

/** BRSKI, EST and CMP over HTTPS. */
final class HttpsLink implements Link {
    private final URI server;
    private final Format format;
    private final HttpsConnection connection;

    HttpsLink(URI server, Credential own, Format format) {
        this.server = server;
        this.format = format;
        connection = new HttpsConnection(
                server, () -> new InetSocketAddress(server.getHost(), HttpsConnection.portOf(server)), own);
    }

    @Override
    public List<Cert> serverChain() {
        return connection.serverChain();
    }

    @Override
    public void reopen() {
        connection.reopen();
    }

    @Override
    public Reply call(Call call, Bytes body) {
        HttpsConnection.Answer answer = connection.exchange(request(call, body), Artifact.MAX_BYTES);
        int status = answer.head().getCode();
        return new Reply(
                status,
                isEst(call) && status == 200
                        ? Bytes.fromBase64(
                                TextFiles.withoutSpace(new String(answer.body().toArray(), UTF_8)))
                        : answer.body(),
                answer.header("Retry-After")
                        .map(text -> Duration.ofSeconds(text.matches("\\d{1,9}") ? Long.parseLong(text) : 60)),
                answer.header("Location").map(this::resolve));
    }

    @Override
    public void close() {
        connection.close();
    }

    private ClassicHttpRequest request(Call call, Bytes body) {
        String status = format.encoding() == Encoding.JSON ? "application/json" : "application/cbor";
        String certificates = "application/pkcs7-mime";
        return switch (call) {
            case REQUEST_VOUCHER -> post("brski/requestvoucher", body, format.mediaType(), format.mediaType());
            case VOUCHER_STATUS -> post("brski/voucher_status", body, status, "*/*");
            case ENROLL_STATUS -> post("brski/enrollstatus", body, status, "*/*");
            case CMP_CA_CERTIFICATES -> cmp("getcacerts", body);
            case CMP_REQUEST_TEMPLATE -> cmp("getcertreqtemplate", body);
            case CMP_INITIALIZATION -> cmp("initialization", body);
            case CMP_KEY_UPDATE -> cmp("keyupdate", body);
            case CA_CERTIFICATES -> request("GET", "est/cacerts", certificates);
            case CSR_ATTRIBUTES -> request("GET", "est/csrattrs", "application/csrattrs");
            case ENROLL -> post("est/simpleenroll", Bytes.utf8(Pem.wrapped(body)), "application/pkcs10", certificates);
            case REENROLL ->
                post("est/simplereenroll", Bytes.utf8(Pem.wrapped(body)), "application/pkcs10", certificates);
        };
    }

    private ClassicHttpRequest cmp(String label, Bytes message) {
        return post("cmp/" + label, message, Message.MEDIA_TYPE, Message.MEDIA_TYPE);
    }

    private ClassicHttpRequest post(String path, Bytes body, String type, String accept) {
        return connection.post(wellKnown(path), body, type, accept);
    }

    private ClassicHttpRequest request(String method, String path, String accept) {
        return connection.request(method, wellKnown(path), accept);
    }

    /** Keeps the URL's path up to {@code /.well-known/}, so that a redirect may give the full URL of an endpoint. */
    private String wellKnown(String path) {
        return server.getRawPath().replaceFirst("/\\.well-known/.*|/$", "") + "/.well-known/" + path;
    }

    private URI resolve(String location) {
        try {
            return server.resolve(new URI(location));
        } catch (URISyntaxException e) {
            throw new MalformedException("the Location " + SafeText.quoted(location) + " is not a URL", e);
        }
    }

    private static boolean isEst(Call call) {
        return EnumSet.of(Call.CA_CERTIFICATES, Call.CSR_ATTRIBUTES, Call.ENROLL, Call.REENROLL)
                .contains(call);
    }
}
