package org.vouchsafe.registrar.console;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.vouchsafe.registrar.WithRegistrar;

class StagingScreensTest extends WithRegistrar {
    @Test
    void anAdministratorChecksStagesAndUnstagesAndAnAuditorSeesNoConfiguration() {
        Visitor admin = new Visitor(site, "admin");
        String[] form = {
            "do",
            "check",
            "manufacturer",
            "acme",
            "configuration-text",
            "password {{secret}}",
            "values-text",
            "serial,secret\n<b>R-1,hunter2"
        };
        String device = "staged-device?serial-number=%3Cb%3ER-1&manufacturer=acme";
        assertThat(admin.submit("stage", form).body().text()).contains("would be staged: 1", "No voucher is loaded");
        assertThat(admin.page("staged")).contains("No staged device");

        form[1] = "stage";
        assertThat(admin.submit("stage", form).status()).isEqualTo(303);

        assertThat(admin.page("staged"))
                .contains("&lt;b&gt;R-1", ">acme<", "waiting")
                .doesNotContain("<b>");
        assertThat(admin.page(device + "&get=configuration")).isEqualTo("password hunter2");
        Visitor auditor = new Visitor(site, "auditor");
        assertThat(auditor.page(device)).contains("configuration (merge)").doesNotContain("hunter2", "Unstage");
        assertThat(auditor.get(device + "&get=configuration").status()).isEqualTo(403);
        assertThat(admin.submit(device, "do", "unstage").status()).isEqualTo(303);
        assertThat(admin.get(device).status()).isEqualTo(404);
    }
}
