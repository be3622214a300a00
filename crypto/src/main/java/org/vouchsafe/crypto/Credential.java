package org.vouchsafe.crypto;

import java.util.List;

/**
 * A private key with its certificate.
 *
 * @param chain the key's own certificate, then its issuers, upwards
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

    /** The same credential for a peer that holds the root already. */
    public Credential withoutRoot() {
        return chain.size() > 1 && top().isSelfIssued()
                ? new Credential(key, chain.subList(0, chain.size() - 1))
                : this;
    }
}
