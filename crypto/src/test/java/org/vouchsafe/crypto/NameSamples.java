package org.vouchsafe.crypto;

import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.GeneralSubtree;
import org.bouncycastle.asn1.x509.NameConstraints;
import org.bouncycastle.asn1.x509.OtherName;

/** Subtrees, and names that lie inside, outside and on the edge of them. Nothing ever connects to one. */
final class NameSamples {
    private static final List<Form> ALL = List.of(
            new Form(
                    GeneralName.dNSName,
                    "good.example|bad.example|a.good.example|GOOD.example",
                    "good.example|a.good.example|A.GOOD.EXAMPLE|notgood.example|a.bad.example|*.good.example"),
            new Form(
                    GeneralName.rfc822Name,
                    "good.example|.good.example|bad.example|a@good.example",
                    "a@good.example|b@GOOD.example|a@a.good.example|a@bad.example"),
            new Form(
                    GeneralName.uniformResourceIdentifier,
                    "good.example|.good.example|bad.example",
                    "https://good.example/a|https://a.good.example:1|https://good.example@bad.example/"
                            + "|https://bad.example?.good.example|urn:good.example|https://192.0.2.1/"),
            new Form(
                    GeneralName.iPAddress,
                    "192.0.2.0/24|192.0.2.128/25|2001:db8::/32",
                    "::ffff:192.0.2.1|192.0.2.129|198.51.100.1|2001:db8::1"),
            new Form(
                    GeneralName.directoryName,
                    "O=Good|O=Bad|O=good|O=Good,OU=Unit",
                    "O=Good,CN=A|O=Bad,CN=A|O=Bad,O=Good|O=GOOD,OU=Unit|OU=Unit,O=Good|O=Good+OU=Unit"),
            new Form(GeneralName.registeredID, "1.2.3|1.2.4", "1.2.3|1.2.4|1.2.3.4"),
            new Form(GeneralName.otherName, "good|bad", "good|bad|a.good"));

    static final int FORMS = ALL.size();

    private NameSamples() {}

    private record Form(int tag, String subtrees, String names) {
        GeneralName oneOf(String choices, Random random) {
            String text = pick(choices, random);
            return tag == GeneralName.otherName
                    ? new GeneralName(tag, new OtherName(new ASN1ObjectIdentifier("1.2.3"), new DERUTF8String(text)))
                    : new GeneralName(tag, text);
        }
    }

    static NameConstraints constraints(Random random, int form) {
        return switch (random.nextInt(5)) {
            case 0, 1 -> new NameConstraints(subtrees(random, form), null);
            case 2, 3 -> new NameConstraints(null, subtrees(random, form));
            default -> new NameConstraints(subtrees(random, form), subtrees(random, random.nextInt(FORMS)));
        };
    }

    static GeneralNames alternatives(Random random, int form) {
        Form chosen = ALL.get(random.nextInt(5) == 0 ? random.nextInt(FORMS) : form);
        return new GeneralNames(chosen.oneOf(chosen.names, random));
    }

    static String subject(Random random) {
        return pick(
                "O=Bad,CN=A leaf|O=Good,E=a@good.example|O=Good,E=a@bad.example|O=Good,CN=a.bad.example"
                        + "|O=Good,CN=192.0.2.129",
                random);
    }

    private static GeneralSubtree[] subtrees(Random random, int form) {
        Form chosen = ALL.get(form);
        return Stream.generate(() -> new GeneralSubtree(
                        chosen.oneOf(chosen.subtrees, random),
                        random.nextInt(40) == 0 ? BigInteger.ONE : null,
                        random.nextInt(40) == 0 ? BigInteger.ONE : null))
                .limit(1 + random.nextInt(2))
                .toArray(GeneralSubtree[]::new);
    }

    private static String pick(String choices, Random random) {
        String[] all = choices.split("\\|", -1);
        return all[random.nextInt(all.length)];
    }
}
