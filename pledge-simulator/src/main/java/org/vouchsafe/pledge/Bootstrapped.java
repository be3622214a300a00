package org.vouchsafe.pledge;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;

/**
 * What a device has once it has bootstrapped by SZTP.
 *
 * @param configuration as it was received. The router has applied it if it is YANG data
 * @param ldevid its key and certificate in the domain, if it was asked for a CSR
 * @param domainCas those of the configuration's truststore
 */
public record Bootstrapped(Optional<Bytes> configuration, Optional<Credential> ldevid, List<Cert> domainCas) {
    public Bootstrapped {
        domainCas = List.copyOf(domainCas);
    }
}
