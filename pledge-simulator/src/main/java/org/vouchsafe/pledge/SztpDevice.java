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

    /** The result of running a script. */
    public enum ScriptResult {
        SUCCESS,
        WARNING,
        ERROR
    }

    /** The simulated router, with its ports and datastores. */
    public Router router() {
        return router;
    }

    /** The version of the boot image that the device is running. */
    public String osVersion() {
        return image.version();
    }

    /**
     * Tries each source once, in order, until one configures the device. After installing a boot image, it starts again
     * from the first source.
     *
     * @throws BootstrapException if no source succeeds, in which case the configuration is unchanged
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
        throw new BootstrapException("the device has installed a boot image " + (MOST_REBOOTS + 1) + " times in a row");
    }

    /**
     * Configures a device. By default it has the ports eth0 to eth3, uses JSON, sends no nonce, trusts no server, and
     * offers a CSR.
     */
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

        /** Sets the names of the Ethernet ports. */
        public Builder ports(List<String> names) {
            ports = List.copyOf(names);
            return this;
        }

        /** Sets the built-in trust anchors for the TLS certificates of the device's built-in servers. */
        public Builder serverAnchors(List<Cert> anchors) {
            serverAnchors = List.copyOf(anchors);
            return this;
        }

        /** Sets the name and version of the factory-installed boot image. */
        public Builder os(String name, String version) {
            osName = name;
            osVersion = version;
            return this;
        }

        /**
         * Sends a nonce. A voucher without a nonce is then accepted only if {@link Pledge.Builder#acceptNonceless} is
         * set.
         */
        public Builder withNonce() {
            sendsNonce = true;
            return this;
        }

        /** Does not offer a certification request (RFC 9646), and so gets no LDevID. */
        public Builder withoutCsr() {
            offersCsr = false;
            return this;
        }

        /** Uses XML instead of JSON in requests to servers. */
        public Builder xml() {
            encoding = YangData.XML;
            return this;
        }

        /**
         * Sets a function that is called in place of running a script. The simulator never runs scripts, and by default
         * treats each as a success.
         */
        public Builder scripts(Function<Bytes, ScriptResult> runner) {
            scripts = runner;
            return this;
        }

        public SztpDevice build() {
            return new SztpDevice(this);
        }
    }
}
