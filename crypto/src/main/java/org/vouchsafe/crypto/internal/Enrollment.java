package org.vouchsafe.crypto.internal;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** Reads enrollment messages: leniently from a file that a person saved, and strictly from a peer. */
public final class Enrollment {
    private Enrollment() {}

    /** The DER of the one certification request in a file, however it was saved. */
    public static Bytes savedRequest(Bytes content) {
        List<Pem.Block> requests = KeyFiles.blocks(content).stream()
                .filter(block -> block.label().endsWith("REQUEST"))
                .toList();
        if (requests.size() != 1) {
            throw new MalformedException(
                    "the input contains " + requests.size() + " PKCS#10 certification requests, not one");
        }
        return requests.get(0).content();
    }

    /**
     * The certificates in an EST response, which must be exact DER, base64 or PEM. The leniency for saved files does
     * not apply.
     */
    public static List<Cert> sentCertificates(Bytes body) {
        if (body.length() > 0 && body.at(0) == Tlv.SEQUENCE) {
            return exactly(body);
        }
        String text = TextFiles.decode(body);
        List<Pem.Block> blocks = Pem.decode(text);
        if (blocks.isEmpty()) {
            return exactly(Bytes.fromBase64(TextFiles.withoutSpace(text)));
        }
        return blocks.stream()
                .flatMap(block -> exactly(block.content()).stream())
                .distinct()
                .toList();
    }

    private static List<Cert> exactly(Bytes der) {
        Tlv.of(der).children(Tlv.SEQUENCE, 2, 3);
        return KeyFiles.certificates(der);
    }
}
