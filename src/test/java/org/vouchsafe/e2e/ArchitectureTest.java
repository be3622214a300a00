package org.vouchsafe.e2e;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.voucher.Signer;

@DisplayName("The architecture")
class ArchitectureTest {
    private static final String ISSUANCE = "org.vouchsafe.masa.issuance.";
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(
                    location -> !location.contains("/vouchsafe/e2e/") && !location.contains("/vouchsafe/testing/"))
            .importPackages("org.vouchsafe");

    @Test
    void arrowsPointOneWayAndTheRolesNeverImportEachOther() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("crypto")
                .definedBy("org.vouchsafe.crypto..")
                .layer("voucher")
                .definedBy("org.vouchsafe.voucher..")
                .layer("server")
                .definedBy("org.vouchsafe.server..")
                .layer("masa")
                .definedBy("org.vouchsafe.masa..")
                .layer("registrar")
                .definedBy("org.vouchsafe.registrar..")
                .layer("pledge")
                .definedBy("org.vouchsafe.pledge..")
                .layer("yang")
                .definedBy("org.vouchsafe.yang..")
                .layer("cli")
                .definedBy("org.vouchsafe.cli..")
                .whereLayer("crypto")
                .mayNotAccessAnyLayer()
                .whereLayer("voucher")
                .mayOnlyAccessLayers("crypto")
                .whereLayer("server")
                .mayOnlyAccessLayers("crypto")
                .whereLayer("yang")
                .mayOnlyAccessLayers("crypto")
                .whereLayer("masa")
                .mayOnlyAccessLayers("crypto", "voucher", "server")
                .whereLayer("registrar")
                .mayOnlyAccessLayers("crypto", "voucher", "server")
                .whereLayer("pledge")
                .mayOnlyAccessLayers("crypto", "voucher")
                .check(PRODUCT);
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("org.vouchsafe.(**)")
                .should()
                .beFreeOfCycles()
                // These assemble the server's subpackages, yet lie beside the few types that those share.
                .ignoreDependency(
                        nameMatching("org\\.vouchsafe\\.server\\.(Node|HealthRoutes|CredentialFiles)"), alwaysTrue())
                .check(PRODUCT);
    }

    @Test
    void inTheMasaOnlyTheNotarySigns() {
        noClasses()
                .that()
                .resideInAPackage("org.vouchsafe.masa..")
                .and()
                .doNotHaveFullyQualifiedName(ISSUANCE + "Notary")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Signer.class)
                .check(PRODUCT);
    }

    @ParameterizedTest(name = "only {1} makes a {0}")
    @CsvSource({
        "issuance.Claim, issuance\\.\\w+Verifier",
        "issuance.Decision, issuance\\.Policy",
        "audit.Recorded, audit\\.\\w+"
    })
    void eachStepAloneMakesItsResult(String result, String makers) {
        assertThat(PRODUCT.get("org.vouchsafe.masa." + result).getConstructors().stream()
                        .flatMap(constructor -> constructor.getAccessesToSelf().stream())
                        .map(access -> access.getOriginOwner().getName()))
                .isNotEmpty()
                .allMatch(name -> name.matches("org\\.vouchsafe\\.masa\\." + makers));
    }

    @Test
    void protocolLogicKnowsNoTransport() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "org.vouchsafe.crypto..",
                        "org.vouchsafe.voucher..",
                        "org.vouchsafe.pledge..",
                        "..masa.issuance..",
                        "..masa.audit..",
                        "..masa.inventory..",
                        "..registrar.onboarding..",
                        "..registrar.pledges..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("jakarta.ws.rs..", "org.glassfish..")
                .check(PRODUCT);
    }

    @Test
    void everyPackageHasASubject() {
        noClasses()
                .should()
                .resideInAnyPackage("..util..", "..utils..", "..common..")
                .check(PRODUCT);
    }
}
