package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.security.GeneralSecurityException;
import java.security.cert.CertPathValidator;
import java.security.cert.CertificateFactory;
import java.security.cert.PKIXParameters;
import java.security.cert.TrustAnchor;
import java.util.ArrayList;
import java.util.Date;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.x509.Extension;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.MalformedException;

@DisplayName("RFC 5280 section 6.1, with the JDK's PKIX validator as a second opinion")
class PkixAgreementTest {
    private static final long SEED = 5280;
    private static final int CHAINS = 1500;

    /** Where we accept what the JDK refuses, each known by its cause and the JDK's words. docs/reference/conformance.md has them. */
    private enum Departure {
        HOST_IN_COMMON_NAME(
                "name constraints check failed",
                path -> path.get(0).subject().toString().matches(".*CN=(a\\.bad\\.example|192\\.0\\.2\\.129)")),
        MAPPED_IPV4_ADDRESS(
                "name constraints check failed",
                path -> path.get(0)
                        .extension(Extension.subjectAlternativeName)
                        .filter(names -> names.hex().endsWith("ffffc0000201"))
                        .isPresent()),
        NO_SUBJECT(
                "subject field is empty",
                path -> path.get(0).subject().toString().isEmpty()),
        MAPPING_OF_ANY_POLICY("DomainPolicy of ANY_POLICY", path -> countWith(Extension.policyMappings, path) > 0),
        UNREADABLE_EXTENSION_OF_ANCHOR("cannot read the certificate", path -> isUnreadable(path.get(path.size() - 1))),
        /** The JDK throws an unchecked exception when two CAs permit subtrees that have nothing in common. */
        DISJOINT_SUBTREES("createWidestSubtree", path -> countWith(Extension.nameConstraints, path) > 1),
        /** Likewise when it merges two CAs' subtrees of other names, even if no such name is below them. */
        MERGED_OTHER_NAMES(
                "for OtherName",
                path -> countWith(Extension.nameConstraints, path) > 1
                        && path.get(0).extension(Extension.subjectAlternativeName).stream()
                                .noneMatch(names -> names.at(2) == Tlv.CONTEXT)),
        WRONG_KEY_IDENTIFIER(
                "does not chain with any of the trust anchors",
                path -> path.get(path.size() - 2)
                        .authorityKeyIdentifier()
                        .filter(id -> id.hex().endsWith("00".repeat(20)))
                        .isPresent());

        private final String objection;

        @SuppressWarnings("ImmutableEnumChecker") // None of them has state.
        private final Predicate<List<Cert>> cause;

        Departure(String objection, Predicate<List<Cert>> cause) {
            this.objection = objection;
            this.cause = cause;
        }

        boolean explains(List<Cert> path, String said) {
            return said.contains(objection) && cause.test(path);
        }
    }

    @Test
    @DisplayName("every path that we accept the JDK accepts too, but for the listed departures")
    void agreement() throws GeneralSecurityException {
        Random seeds = new Random(SEED);
        List<String> unexplained = new ArrayList<>();
        Set<Departure> departures = EnumSet.noneOf(Departure.class);
        Set<Variation> inAccepted = EnumSet.noneOf(Variation.class);
        Set<Variation> inRefused = EnumSet.noneOf(Variation.class);
        int accepted = 0;
        for (int i = 0; i < CHAINS; i++) {
            long seed = seeds.nextLong();
            RandomChain chain = new RandomChain(seed);
            Optional<List<Cert>> path = ourPath(chain);
            (path.isPresent() ? inAccepted : inRefused).addAll(chain.variations);
            accepted += path.isPresent() ? 1 : 0;
            Optional<String> objection = path.flatMap(PkixAgreementTest::objection);
            if (objection.isPresent()) {
                List<Departure> known = Stream.of(Departure.values())
                        .filter(each -> each.explains(path.orElseThrow(), objection.get()))
                        .toList();
                departures.addAll(known);
                if (known.isEmpty()) {
                    unexplained.add("seed " + seed + ", " + chain.variations + ": " + objection.get());
                }
            }
        }

        assertThat(unexplained).isEmpty();
        assertThat(departures).as("departures that still occur").containsExactly(Departure.values());
        assertThat(accepted).as("accepted paths").isGreaterThan(CHAINS / 3);
        assertThat(CHAINS - accepted).as("refused paths").isGreaterThan(CHAINS / 4);
        assertThat(inAccepted).containsExactly(Variation.values());
        assertThat(inRefused).containsExactly(Variation.values());
    }

    private static Optional<List<Cert>> ourPath(RandomChain chain) {
        try {
            return Optional.of(PathBuilder.at(Pki.NOW, List.of(chain.anchor))
                    .toAnchor(chain.leaf, chain.carried)
                    .certificates());
        } catch (VerificationException refused) {
            return Optional.empty();
        }
    }

    /** With revocation off, the JDK calls nobody. */
    private static Optional<String> objection(List<Cert> path) {
        int top = path.size() - 1;
        try {
            PKIXParameters parameters =
                    new PKIXParameters(Set.of(new TrustAnchor(path.get(top).toJca(), null)));
            parameters.setRevocationEnabled(false);
            parameters.setDate(Date.from(Pki.NOW));
            CertPathValidator.getInstance("PKIX", "SUN")
                    .validate(
                            CertificateFactory.getInstance("X.509")
                                    .generateCertPath(path.subList(0, top).stream()
                                            .map(Cert::toJca)
                                            .toList()),
                            parameters);
            return Optional.empty();
        } catch (GeneralSecurityException | RuntimeException e) {
            return Optional.of(e + ", from " + e.getCause() + ", in " + methodsOf(e));
        }
    }

    private static List<String> methodsOf(Exception thrown) {
        return Stream.of(thrown.getStackTrace())
                .limit(3)
                .map(StackTraceElement::getMethodName)
                .toList();
    }

    private static long countWith(ASN1ObjectIdentifier extension, List<Cert> path) {
        return path.stream()
                .filter(each -> each.extension(extension).isPresent())
                .count();
    }

    private static boolean isUnreadable(Cert certificate) {
        return catchThrowable(certificate::toJca) instanceof MalformedException;
    }
}
