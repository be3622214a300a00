package org.vouchsafe.pledge;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;

/**
 * A device that has joined a domain.
 *
 * @param ldevid its key and certificate chain in the domain
 * @param domainCas the trust anchors that the domain gave it, which supersede the voucher's pin
 */
public record Enrolled(Imprint imprint, Credential ldevid, List<Cert> domainCas) {
    public Enrolled {
        domainCas = List.copyOf(domainCas);
    }
}
