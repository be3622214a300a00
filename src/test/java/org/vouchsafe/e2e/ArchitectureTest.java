package org.vouchsafe.e2e;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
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

    @ParameterizedTest(name = "{0} uses only: {1}")
    @CsvSource({
        "crypto, ''",
        "voucher, crypto",
        "sheets, crypto",
        "yang, crypto",
        "coap, crypto",
        "cmp, crypto",
        "sztp, crypto",
        "interfaces, crypto",
        "router, crypto interfaces",
        "server, crypto sheets",
        "masa, crypto voucher sheets server",
        "ovgs, crypto server masa",
        "registrar, crypto voucher sheets server coap cmp sztp interfaces",
        "pledge, crypto voucher coap cmp sztp interfaces router",
        "agent, crypto voucher",
        "kit, crypto voucher sheets server masa registrar pledge agent sztp"
    })
    void arrowsPointOneWayAndTheRolesNeverImportEachOther(String layer, String below) {
        String allowed = (layer + " " + below).strip().replace(' ', '|');
        noClasses()
                .that()
                .resideInAPackage("org.vouchsafe." + layer + "..")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("org\\.vouchsafe\\.(?!(" + allowed + ")\\.).*")
                .check(PRODUCT);
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("org.vouchsafe.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void onlyTheRouterSharesTheDataTreesOfTheInterfaceModel() {
        noClasses()
                .that()
                .resideOutsideOfPackages("org.vouchsafe.interfaces..", "org.vouchsafe.router..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.vouchsafe.interfaces.internal..")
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
                        "org.vouchsafe.cmp..",
                        "org.vouchsafe.sztp..",
                        "org.vouchsafe.pledge..",
                        "..masa.issuance..",
                        "..masa.audit..",
                        "..masa.inventory..",
                        "..masa.groups..",
                        "..registrar.onboarding..",
                        "..registrar.pledges..",
                        "..registrar.sztp..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("jakarta.ws.rs..", "org.glassfish..", "io.grpc..")
                .check(PRODUCT);
    }

    @Test
    void aScreenReachesTheUseCasesOnlyThroughTheApi() {
        noClasses()
                .that()
                .resideInAnyPackage("..masa.console..", "..registrar.console..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "..masa.inventory..",
                        "..masa.audit..",
                        "..masa.admin..",
                        "..registrar.onboarding..",
                        "..registrar.sztp..",
                        "..registrar.admin..")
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
