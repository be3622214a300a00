package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.data.Bytes;

/** RFC 2986: certification requests. */
class CsrTest {
    private static final Name SUBJECT = Name.of("Device").withSerialNumber("SN-1");

    @ParameterizedTest
    @MethodSource("org.vouchsafe.crypto.KeyType#classical")
    void aRequestIsReadBackAndNoDamageChangesWhatItSays(KeyType type) {
        SigningKey key = Pki.signer(type).key();
        Bytes der = Csr.create(SUBJECT, key);
        List<Csr> read = new ArrayList<>(List.of(Csr.read(der)));

        // Checking thousands of signatures on the large curves would take long, and reach no other code of ours.
        if (type != KeyType.P384 && type != KeyType.P521) {
            read.addAll(Mutations.survivors(der, Csr::read));
            read.addAll(Mutations.survivors(Bytes.utf8(Pem.encode("CERTIFICATE REQUEST", der)), Csr::read));
        }

        assertThat(read)
                .extracting(csr -> csr.subject().der(), Csr::key)
                .containsOnly(tuple(SUBJECT.der(), key.publicKey()));
    }

    @ParameterizedTest
    @CsvSource({"-newkey rsa:1024,RSA of 2048", "-newkey rsa:2048 -sha1,weak"})
    void aWeakKeyOrHashIsRefused(String options, String why, @TempDir Path folder) {
        OpenSsl openssl = new OpenSsl(folder);
        openssl.run("req -new -nodes -subj /CN=x -keyout key.pem -out request.pem " + options);

        assertThatThrownBy(() -> Csr.read(openssl.read("request.pem")))
                .isInstanceOf(VerificationException.class)
                .hasMessageContaining(why);
    }

    @Test
    void twoRequestsInOneBodyAreRefused() {
        String one = Pem.encode("CERTIFICATE REQUEST", Csr.create(SUBJECT, Pki.LEAF.key()));

        assertThatThrownBy(() -> Csr.read(Bytes.utf8(one + one))).hasMessageContaining("not one");
    }
}
