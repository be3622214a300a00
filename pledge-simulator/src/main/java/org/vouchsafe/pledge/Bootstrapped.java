package org.vouchsafe.pledge;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;

/**
 * The result of bootstrapping a device with SZTP.
 *
 * @param configuration the configuration as received. If it is YANG data, the router has applied it
 * @param ldevid the device's key and certificate in the domain, if the server asked for a CSR
 * @param domainCas the CA certificates in the configuration's truststore
 */
public record Bootstrapped(Optional<Bytes> configuration, Optional<Credential> ldevid, List<Cert> domainCas) {
    public Bootstrapped {
        domainCas = List.copyOf(domainCas);
    }
}
