package org.vouchsafe.server.http;

/**
 * How one listener finds the addresses of clients behind its proxies.
 *
 * @param proxyProtocol the peers whose connections must begin with a PROXY header. Other peers may not send one
 * @param passesTlsThrough whether TLS always reaches this listener unterminated, so that any X-Forwarded-For comes from
 *     the client itself
 */
public record Proxying(Networks proxyProtocol, boolean passesTlsThrough) {
    static final Proxying DEFAULT = new Proxying(Networks.NONE, false);
}
