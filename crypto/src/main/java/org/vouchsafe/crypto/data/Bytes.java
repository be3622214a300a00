package org.vouchsafe.crypto.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Objects;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** An immutable string of octets, compared by value. */
public final class Bytes implements Comparable<Bytes> {
    public static final Bytes EMPTY = new Bytes(new byte[0]);

    private final byte[] octets;

    /** Zero until first computed. A race only computes it twice. */
    private int hash;

    private Bytes(byte[] octets) {
        this.octets = octets;
    }

    public static Bytes of(byte[] octets) {
        return new Bytes(octets.clone());
    }

    public static Bytes utf8(String text) {
        return new Bytes(text.getBytes(UTF_8));
    }

    public static Bytes random(int length) {
        byte[] octets = new byte[length];
        Entropy.SOURCE.nextBytes(octets);
        return new Bytes(octets);
    }

    public static Bytes fromHex(String text) {
        try {
            return new Bytes(HexFormat.of().parseHex(text));
        } catch (IllegalArgumentException e) {
            throw new MalformedException("not hexadecimal", e);
        }
    }

    /** Reads either base64 alphabet, padded or not. */
    public static Bytes fromBase64(String text) {
        boolean url = text.indexOf('-') >= 0 || text.indexOf('_') >= 0;
        try {
            return new Bytes((url ? Base64.getUrlDecoder() : Base64.getDecoder()).decode(text));
        } catch (IllegalArgumentException e) {
            throw new MalformedException("not base64", e);
        }
    }

    public int length() {
        return octets.length;
    }

    /** The octet at an index, as an unsigned value from 0 to 255. */
    public int at(int index) {
        return octets[index] & 0xff;
    }

    public Bytes slice(int from, int to) {
        Objects.checkFromToIndex(from, to, octets.length);
        return new Bytes(Arrays.copyOfRange(octets, from, to));
    }

    public Bytes concat(Bytes tail) {
        byte[] both = Arrays.copyOf(octets, octets.length + tail.octets.length);
        System.arraycopy(tail.octets, 0, both, octets.length, tail.octets.length);
        return new Bytes(both);
    }

    public byte[] toArray() {
        return octets.clone();
    }

    /** The octets as text; refuses anything but well-formed UTF-8. */
    public String text() {
        String text = new String(octets, UTF_8);
        if (text.indexOf(0xfffd) >= 0 && !Arrays.equals(text.getBytes(UTF_8), octets)) {
            throw new MalformedException("not UTF-8 text");
        }
        return text;
    }

    public String hex() {
        return HexFormat.of().formatHex(octets);
    }

    /** Padded, in the standard alphabet. */
    public String base64() {
        return Base64.getEncoder().encodeToString(octets);
    }

    /** Unpadded, in the URL alphabet. */
    public String base64Url() {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(octets);
    }

    public Bytes sha256() {
        return digest("SHA-256");
    }

    /** The hash of these bytes, given the JCA name of a hash algorithm. */
    public Bytes digest(String algorithm) {
        try {
            return new Bytes(MessageDigest.getInstance(algorithm).digest(octets));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalArgumentException(algorithm, e);
        }
    }

    /** Not constant-time: compare secrets by their hashes. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bytes that && Arrays.equals(octets, that.octets);
    }

    @Override
    public int hashCode() {
        int known = hash;
        if (known == 0) {
            CRC32 sum = new CRC32();
            sum.update(octets);
            known = (int) sum.getValue();
            hash = known;
        }
        return known;
    }

    @Override
    public int compareTo(Bytes other) {
        return Arrays.compareUnsigned(octets, other.octets);
    }

    @Override
    public String toString() {
        return hex();
    }

    private static final class Entropy {
        static final SecureRandom SOURCE = new SecureRandom();
    }
}
