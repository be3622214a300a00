package org.vouchsafe.masa.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.Signature;
import java.security.cert.CertPathValidator;
import java.security.cert.CertificateFactory;
import java.security.cert.PKIXParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Verifies ML-DSA vouchers with nothing but the JDK that runs it, which has to be 25 or later. It shares no code with
 * the product. Its arguments are pairs of a root and a voucher, and it prints a verdict for each.
 */
public final class JdkVerifier {
    private JdkVerifier() {}

    private record Signed(String algorithm, byte[] input, byte[] signature, List<byte[]> certificates) {}

    public static void main(String[] files) throws IOException {
        for (int i = 0; i < files.length; i += 2) {
            try {
                System.out.println(
                        verify(Files.readAllBytes(Path.of(files[i])), Files.readAllBytes(Path.of(files[i + 1]))));
            } catch (GeneralSecurityException e) {
                System.out.println("refused: " + e.getMessage());
            }
        }
    }

    private static String verify(byte[] anchor, byte[] voucher) throws GeneralSecurityException {
        Signed signed = voucher[0] == 0x30
                ? cms(voucher)
                : voucher[0] == '{' ? jws(new String(voucher, UTF_8)) : cose(ByteBuffer.wrap(voucher));
        CertificateFactory factory = CertificateFactory.getInstance("X.509");
        X509Certificate root = (X509Certificate) factory.generateCertificate(new ByteArrayInputStream(anchor));
        root.verify(root.getPublicKey());
        List<X509Certificate> path = new ArrayList<>();
        for (byte[] der : signed.certificates) {
            path.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(der)));
        }
        path.removeIf(each -> each.getBasicConstraints() >= 0);
        PKIXParameters rules = new PKIXParameters(Set.of(new TrustAnchor(root, null)));
        rules.setRevocationEnabled(false);
        CertPathValidator.getInstance("PKIX").validate(factory.generateCertPath(path), rules);

        Signature verifier = Signature.getInstance(signed.algorithm, "SUN");
        verifier.initVerify(path.get(0));
        verifier.update(signed.input);
        demand(verifier.verify(signed.signature), "bad signature");
        return "verified " + signed.algorithm;
    }

    private static Signed cms(byte[] voucher) throws GeneralSecurityException {
        List<byte[]> data = children(children(children(voucher).get(1)).get(0));
        byte[] content = contentOf(contentOf(children(data.get(2)).get(1)));
        List<byte[]> signer = children(children(data.get(4)).get(0));
        byte[] attributes = signer.get(3);
        attributes[0] = 0x31;
        demand(hex(signer.get(2)).equals("300b0609608648016503040203"), "the digest is not SHA-512 without parameters");
        demand(
                hex(attributes)
                        .contains("06092a864886f70d01090431420440"
                                + hex(MessageDigest.getInstance("SHA-512").digest(content))),
                "bad message digest");
        String algorithm = Map.of(
                        "300b0609608648016503040311",
                        "ML-DSA-44",
                        "300b0609608648016503040312",
                        "ML-DSA-65",
                        "300b0609608648016503040313",
                        "ML-DSA-87")
                .getOrDefault(hex(signer.get(4)), "unknown");
        return new Signed(algorithm, attributes, contentOf(signer.get(5)), children(data.get(3)));
    }

    private static Signed jws(String voucher) throws GeneralSecurityException {
        String encoded = member(voucher, "protected");
        String header = new String(Base64.getUrlDecoder().decode(encoded), UTF_8);
        return new Signed(
                member(header, "alg"),
                (encoded + "." + member(voucher, "payload")).getBytes(UTF_8),
                Base64.getUrlDecoder().decode(member(voucher, "signature")),
                List.of(Base64.getDecoder().decode(member(header, "x5c").replace("\\", ""))));
    }

    /** The protected header is {1: alg, 32: the signer's certificate}, and the other one {32: the chain}. */
    private static Signed cose(ByteBuffer in) throws GeneralSecurityException {
        demand(argument(in) == 18 && argument(in) == 4, "not COSE_Sign1");
        int start = in.position();
        ByteBuffer header = ByteBuffer.wrap(string(in));
        ByteBuffer input = ByteBuffer.allocate(in.limit())
                .put(HexFormat.of().parseHex("846a"))
                .put("Signature1".getBytes(UTF_8));
        input.put(in.array(), start, in.position() - start).put((byte) 0x40);
        demand(argument(in) == 1 && argument(in) == 32, "no x5bag");
        for (int left = argument(in); left > 0; left--) {
            string(in);
        }
        start = in.position();
        string(in);
        input.put(in.array(), start, in.position() - start);
        demand(argument(header) == 2 && argument(header) == 1, "no alg");
        String algorithm = Map.of(-48, "ML-DSA-44", -49, "ML-DSA-65", -50, "ML-DSA-87")
                .getOrDefault(-1 - argument(header), "unknown");
        demand(argument(header) == 32, "no protected x5bag");
        return new Signed(
                algorithm, Arrays.copyOf(input.array(), input.position()), string(in), List.of(string(header)));
    }

    private static int argument(ByteBuffer cbor) {
        int small = cbor.get() & 0x1f;
        return small < 24 ? small : small == 24 ? cbor.get() & 0xff : cbor.getShort() & 0xffff;
    }

    private static byte[] string(ByteBuffer cbor) {
        byte[] content = new byte[argument(cbor)];
        cbor.get(content);
        return content;
    }

    /** The member's text, or the first of its list. */
    private static String member(String json, String name) throws GeneralSecurityException {
        Matcher found = Pattern.compile("\"" + name + "\":\\[?\"([^\"]*)\"").matcher(json);
        demand(found.find(), "no " + name);
        return found.group(1);
    }

    private static byte[] contentOf(byte[] der) {
        return Arrays.copyOfRange(der, der[1] < 0 ? 2 + (der[1] & 0x7f) : 2, der.length);
    }

    private static List<byte[]> children(byte[] der) {
        List<byte[]> children = new ArrayList<>();
        ByteBuffer in = ByteBuffer.wrap(contentOf(der));
        while (in.hasRemaining()) {
            int at = in.position();
            int first = in.get(at + 1) & 0xff;
            byte[] child = new byte
                    [first < 0x80
                            ? 2 + first
                            : first == 0x81 ? 3 + (in.get(at + 2) & 0xff) : 4 + (in.getShort(at + 2) & 0xffff)];
            in.get(child);
            children.add(child);
        }
        return children;
    }

    private static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(bytes);
    }

    private static void demand(boolean condition, String otherwise) throws GeneralSecurityException {
        if (!condition) {
            throw new GeneralSecurityException(otherwise);
        }
    }
}
