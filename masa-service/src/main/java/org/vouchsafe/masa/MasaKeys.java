package org.vouchsafe.masa;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.keys.Roots;
import org.vouchsafe.masa.keys.TlsCertificates;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.node.Node;

/** The keys of a MASA that was given none: one for vouchers and one for TLS, each under a root of its own. */
public final class MasaKeys {
    static final String SIGNING = "keys/signing.pem";
    static final String TLS = "keys/tls.pem";

    private static final Logger LOG = LoggerFactory.getLogger(MasaKeys.class);

    private MasaKeys() {}

    /** The trust anchors are written last, so an interrupted first run starts over. Existing keys are kept. */
    static void createIfNew(Home home, ServeOptions options) {
        if (home.has(Roots.ANCHORS) || home.has("store")) {
            return;
        }
        Instant now = options.clock().instant();
        Credential root = home.credential(Roots.VOUCHER_KEY, () -> Roots.forVouchers(now));
        Credential tlsRoot = home.credential(Roots.TLS_KEY, () -> Roots.forTls(now));
        home.credential(SIGNING, () -> signing(root, now));
        home.credential(TLS, () -> tls(tlsRoot, options.hostNames(), now));
        new Roots(home.folder()).publish(List.of(root.top()), tlsRoot.top());
    }

    /** Every key but the TLS one signs vouchers. */
    static void warnIfTlsCanSignVouchers(Node node) {
        List<Cert> trusted = new ArrayList<>();
        node.keys().all().stream()
                .filter(key -> !key.setting().equals("tls"))
                .map(key -> key.get().chain())
                .forEach(chain -> {
                    trusted.addAll(chain);
                    try {
                        trusted.addAll(new Roots(node.home().folder()).voucherAnchors(chain));
                    } catch (MalformedException | VerificationException e) {
                        // The server can run without its own trust anchor file.
                        LOG.warn("the trust anchor for vouchers cannot be read: {}", e.getMessage());
                    }
                });
        if (Roots.cover(trusted, node.tls().chain())) {
            LOG.warn(
                    "the TLS key is under a root that devices trust for vouchers, so anyone who steals the TLS key can sign vouchers."
                            + " Run `masa key separate`, or give `tls` a certificate from another CA");
        }
    }

    public static Credential signing(Credential root, Instant now) {
        return Roots.signerUnder(root, KeyType.P256, now);
    }

    public static Credential tls(Credential root, List<String> hosts, Instant now) {
        return TlsCertificates.issue(root, hosts, now);
    }
}
