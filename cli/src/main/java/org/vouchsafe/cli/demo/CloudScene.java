package org.vouchsafe.cli.demo;

import org.vouchsafe.kit.Testbed;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.voucher.Format;

/** Devices at a site with no registrar call their manufacturer. */
final class CloudScene {
    private CloudScene() {}

    static void play(Stage stage) {
        Testbed testbed = stage.testbed();
        stage.scene("Onboarding through the cloud registrar, by a redirect");
        Pledge redirected = stage.device().build();
        testbed.sellWithRedirect(redirected.idevid().certificate());
        stage.say("sales", "sold " + redirected.serialNumber() + " to an owner who has a registrar URL on record");
        redirected.onboardViaCloud(testbed.masaUrl(), testbed.masaAnchors());
        stage.conclude(redirected);

        stage.scene("Onboarding through the cloud registrar, by a voucher with est-domain");
        Pledge vouched = stage.device().format(Format.JWS).build();
        testbed.sellWithEstDomain(vouched.idevid().certificate());
        stage.say("sales", "sold " + vouched.serialNumber() + " to an owner who has an EST server URL on record");
        vouched.onboardViaCloud(testbed.masaUrl(), testbed.masaAnchors());
        stage.conclude(vouched);
    }
}
