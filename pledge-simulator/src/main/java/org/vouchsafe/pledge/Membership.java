package org.vouchsafe.pledge;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;

/**
 * What a device stores about its domain, which is all that it needs to re-enroll.
 *
 * @param ldevid its key and certificate chain in the domain
 * @param domainCas the trust anchors that it last received from the domain
 */
public record Membership(Credential ldevid, List<Cert> domainCas) {
    public Membership {
        domainCas = List.copyOf(domainCas);
    }
}
