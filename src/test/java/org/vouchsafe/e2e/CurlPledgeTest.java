package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

/** Our registrar, as programs that share no code with it see it. */
class CurlPledgeTest {
    @TempDir
    Path folder;

    @Test
    void aPledgeOfCurlAndOpensslGetsAVoucherAndAnLdevidWhoseRevocationOpensslSees() throws IOException {
        String curl = Outside.program("curl");
        String openssl = Outside.program("openssl");
        try (Testbed testbed = Testbed.start()) {
            Credential idevid = testbed.factory().mint("CURL-1", KeyType.P256, Optional.empty());
            KeyFiles.write(idevid.withoutRoot(), folder.resolve("idevid.pem"), folder.resolve("idevid.key"));
            KeyFiles.write(testbed.masaAnchors(), folder.resolve("masa-ca.pem"));
            String url = testbed.registrarUrl().toString();
            ApiClient registrar = RunFile.client(testbed.registrarFolder()).orElseThrow();

            ProgramRun.of(
                            folder,
                            "sh",
                            Outside.checkout()
                                    .resolve("src/test/resources/curl-pledge.sh")
                                    .toString(),
                            curl,
                            openssl,
                            url,
                            "CURL-1")
                    .succeeded();

            assertThat(JsonMembers.text(registrar.at("pledges", "CURL-1").get(), "reason"))
                    .isEqualTo("its LDevID is in use");
            assertThat(verifyWithCrl(curl, openssl, url).succeeded().out()).contains("ldevid.pem: OK");
            registrar.at("pledges", "CURL-1", "revoke").send("POST", new JsonBuilder());
            ProgramRun revoked = verifyWithCrl(curl, openssl, url);
            assertThat(revoked.out() + revoked.err()).contains("certificate revoked");
        }
    }

    private ProgramRun verifyWithCrl(String curl, String openssl, String url) {
        ProgramRun.of(
                        folder,
                        curl,
                        "-q",
                        "-sS",
                        "--fail",
                        "--noproxy",
                        "*",
                        "--cacert",
                        "domain.pem",
                        "-o",
                        "crl.der",
                        url + "/.well-known/est/crl")
                .succeeded();
        ProgramRun.of(folder, openssl, "crl", "-inform", "DER", "-in", "crl.der", "-out", "crl.pem")
                .succeeded();
        return ProgramRun.of(
                folder,
                openssl,
                "verify",
                "-x509_strict",
                "-purpose",
                "sslclient",
                "-CAfile",
                "domain.pem",
                "-crl_check",
                "-CRLfile",
                "crl.pem",
                "ldevid.pem");
    }
}
