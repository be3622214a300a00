package org.vouchsafe.crypto;

import java.util.List;

/**
 * A private key with its certificate.
 *
 * @param chain the key's certificate, followed by its issuers in order towards the root
 */
public record Credential(SigningKey key, List<Cert> chain) {
    public Credential {
        chain = List.copyOf(chain);
        if (chain.isEmpty()) {
            throw new IllegalArgumentException("a credential needs a certificate");
        }
    }

    public Cert certificate() {
        return chain.get(0);
    }

    /** The last certificate of the chain. */
    public Cert top() {
        return chain.get(chain.size() - 1);
    }

    /** This credential without its root certificate, for a peer that already has the root. */
    public Credential withoutRoot() {
        return chain.size() > 1 && top().isSelfIssued()
                ? new Credential(key, chain.subList(0, chain.size() - 1))
                : this;
    }
}
