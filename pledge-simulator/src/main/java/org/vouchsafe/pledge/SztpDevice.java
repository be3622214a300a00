package org.vouchsafe.pledge;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.router.Router;
import org.vouchsafe.sztp.YangData;

/** A router that bootstraps by SZTP (RFC 8572). It keeps its configuration and its operating system from one call to the next. */
public final class SztpDevice {
    private static final int MOST_REBOOTS = 3;

    private final Firmware firmware;
    private final Router router;
    private final InstalledImage image;

    private SztpDevice(Builder builder) {
        firmware = new Firmware(
                builder.profile,
                builder.serverAnchors,
                builder.sendsNonce,
                builder.offersCsr,
                builder.encoding,
                builder.scripts);
        router = new Router(builder.ports, builder.profile.clock().orElse(InstantSource.system()));
        image = new InstalledImage(builder.osName, builder.osVersion);
    }

    /** How a script has ended. */
    public enum ScriptResult {
        SUCCESS,
        WARNING,
        ERROR
    }

    /** Its ports and datastores. */
    public Router router() {
        return router;
    }

    /** That of the boot image that it runs. */
    public String osVersion() {
        return image.version();
    }

    /**
     * Tries each source in turn, once, until one has configured it. After installing a boot image it starts over.
     *
     * @throws BootstrapException if none has. Its configuration is then as it was
     */
    public synchronized Bootstrapped bootstrap(BootstrapSource... sources) {
        for (int reboots = 0; reboots <= MOST_REBOOTS; reboots++) {
            Optional<Bootstrapped> done = new SztpSearch(firmware, router, image)
                    .through(List.of(sources))
                    .done();
            if (done.isPresent()) {
                return done.get();
            }
        }
        throw new BootstrapException("it has installed a boot image " + (MOST_REBOOTS + 1) + " times in a row");
    }

    /** By default: the ports eth0 to eth3, JSON, no nonce, no server that it trusts, and an offer of a CSR. */
    public static final class Builder {
        private final Profile profile;
        private List<String> ports = List.of("eth0", "eth1", "eth2", "eth3");
        private List<Cert> serverAnchors = List.of();
        private String osName = "vouchsafe-router";
        private String osVersion = "1.0";
        private boolean sendsNonce;
        private boolean offersCsr = true;
        private YangData encoding = YangData.JSON;
        private Function<Bytes, ScriptResult> scripts = script -> ScriptResult.SUCCESS;

        Builder(Profile profile) {
            this.profile = profile;
        }

        /** The names of its Ethernet ports. */
        public Builder ports(List<String> names) {
            ports = List.copyOf(names);
            return this;
        }

        /** The anchors that its manufacturer built in for the TLS certificates of its built-in servers. */
        public Builder serverAnchors(List<Cert> anchors) {
            serverAnchors = List.copyOf(anchors);
            return this;
        }

        /** The boot image that it leaves the factory with. */
        public Builder os(String name, String version) {
            osName = name;
            osVersion = version;
            return this;
        }

        /** Sends a nonce, and then accepts a voucher without one only if {@link Pledge.Builder#acceptNonceless} says so. */
        public Builder withNonce() {
            sendsNonce = true;
            return this;
        }

        /** Does not offer a certification request (RFC 9646), and so gets no LDevID. */
        public Builder withoutCsr() {
            offersCsr = false;
            return this;
        }

        /** Speaks XML to servers. */
        public Builder xml() {
            encoding = YangData.XML;
            return this;
        }

        /** Stands in for running a script. The simulator itself runs none, and counts each as a success. */
        public Builder scripts(Function<Bytes, ScriptResult> runner) {
            scripts = runner;
            return this;
        }

        public SztpDevice build() {
            return new SztpDevice(this);
        }
    }
}
