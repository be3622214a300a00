package org.vouchsafe.server.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.OtherName;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.server.json.JsonBuilder;

@DisplayName("Where an IDevID has its serial number")
class SerialNumberRuleTest {
    @ParameterizedTest
    @CsvSource({
        "serialNumber, S1",
        "cn, C1",
        "2.5.4.3, C1",
        "directoryName, D1",
        "directoryName:CN, Unit",
        "hardwareModuleName, H1"
    })
    void attribute(String attribute, String serial) {
        Cert idevid = withNames(directory("D1"), module("H1".getBytes(UTF_8)));
        assertThat(rule("serial-attribute", attribute).certifiedIn(idevid)).contains(serial);
    }

    @Test
    @DisplayName(
            "RFC 4108 section 5: a hardware module's binary number is read as hexadecimal; two numbers, or a broken one, are none")
    void hardwareModule() {
        SerialNumberRule rule = rule("serial-attribute", "hardwareModuleName");
        assertThat(rule.certifiedIn(withNames(module(new byte[] {0, (byte) 0xab}))))
                .contains("00AB");
        assertThat(rule.certifiedIn(withNames(module(new byte[] {1}), module(new byte[] {2}))))
                .isEmpty();
        Cert broken = withNames(new GeneralName(
                GeneralName.otherName,
                new OtherName(new ASN1ObjectIdentifier("1.3.6.1.5.5.7.8.4"), new DERSequence())));
        assertThatThrownBy(() -> rule.requireIn(broken)).hasMessageContaining("set serial-attribute");
    }

    @Test
    void pattern() {
        assertThat(rule("serial-pattern", "SN:(\\S+)").namesOf("PID:W SN:Z1")).containsExactly("PID:W SN:Z1", "Z1");
        assertThat(rule("serial-pattern", "\\d+$").labelOf("W-42")).isEqualTo("42");
        assertThat(rule("serial-pattern", "SN:(\\S*)").namesOf("PID:W SN:")).containsExactly("PID:W SN:");
    }

    @ParameterizedTest
    @CsvSource({
        "serial-attribute, label, is not valid. Use serialNumber",
        "serial-pattern, SN:(, not a regular expression",
        "serial-pattern, (a)(b), at most one group"
    })
    void wrongSetting(String key, String value, String reason) {
        assertThatThrownBy(() -> rule(key, value)).hasMessageContainingAll(key, reason);
    }

    private static SerialNumberRule rule(String key, String value) {
        return SerialNumberRule.read(Fields.of(new JsonBuilder().put(key, value).item()));
    }

    private static GeneralName directory(String serial) {
        return new GeneralName(X500Name.getInstance(
                Name.of("Unit").withSerialNumber(serial).der().toArray()));
    }

    private static GeneralName module(byte[] serial) {
        DERSequence module = new DERSequence(
                new ASN1Encodable[] {new ASN1ObjectIdentifier("1.3.6.1.4.1.32473.1"), new DEROctetString(serial)});
        return new GeneralName(
                GeneralName.otherName, new OtherName(new ASN1ObjectIdentifier("1.3.6.1.5.5.7.8.4"), module));
    }

    private static Cert withNames(GeneralName... names) {
        return new CertBuilder(Name.of("C1").withSerialNumber("S1"), Instant.now())
                .extension("2.5.29.17", false, Der.write(new GeneralNames(names)))
                .selfSigned(KeyType.P256)
                .certificate();
    }
}
