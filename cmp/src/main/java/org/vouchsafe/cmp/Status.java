package org.vouchsafe.cmp;

import static java.util.stream.Collectors.joining;

import java.util.BitSet;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.cmp.PKIFailureInfo;
import org.bouncycastle.asn1.cmp.PKIFreeText;
import org.bouncycastle.asn1.cmp.PKIStatus;
import org.bouncycastle.asn1.cmp.PKIStatusInfo;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.SafeText;

/**
 * PKIStatusInfo (RFC 9810 section 5.2.3).
 *
 * @param text the peer's unescaped text; use {@link #toString} to print it safely
 */
public record Status(Verdict verdict, Set<Failure> failures, String text) {
    public static final Status ACCEPTED = new Status(Verdict.ACCEPTED, Set.of(), "");

    private static final int MAX_TEXT = 600;

    /** The values of PKIStatus, in their order. */
    public enum Verdict {
        ACCEPTED,
        GRANTED_WITH_MODS,
        REJECTION,
        WAITING,
        REVOCATION_WARNING,
        REVOCATION_NOTIFICATION,
        KEY_UPDATE_WARNING
    }

    public Status {
        failures = Set.copyOf(failures);
        if (text.codePointCount(0, text.length()) > MAX_TEXT) {
            text = text.substring(0, text.offsetByCodePoints(0, MAX_TEXT));
        }
    }

    public static Status rejection(Failure failure, String reason) {
        return new Status(Verdict.REJECTION, Set.of(failure), reason);
    }

    public static Status waiting(String reason) {
        return new Status(Verdict.WAITING, Set.of(), reason);
    }

    public boolean isGranted() {
        return verdict == Verdict.ACCEPTED || verdict == Verdict.GRANTED_WITH_MODS;
    }

    public boolean isWaiting() {
        return verdict == Verdict.WAITING;
    }

    @Override
    public String toString() {
        String named = failures.isEmpty()
                ? verdict.name().toLowerCase(Locale.ROOT).replace('_', ' ')
                : failures.stream().sorted().map(Failure::toString).collect(joining(", "));
        return text.isEmpty() ? named : named + ": " + SafeText.of(text);
    }

    @SuppressWarnings("EnumOrdinal") // The order is the standard's.
    static Status of(PKIStatusInfo info) {
        BitSet bits = new BitSet();
        byte[] octets =
                info.getFailInfo() == null ? new byte[0] : info.getFailInfo().getBytes();
        for (int bit = 0; bit < Math.min(8 * octets.length, Failure.values().length); bit++) {
            bits.set(bit, (octets[bit / 8] & (0x80 >> (bit % 8))) != 0);
        }
        return new Status(
                Verdict.values()[info.getStatus().intValueExact()],
                Set.copyOf(bits.stream().mapToObj(bit -> Failure.values()[bit]).toList()),
                textOf(info.getStatusString()));
    }

    static String textOf(@Nullable PKIFreeText lines) {
        return lines == null
                ? ""
                : IntStream.range(0, lines.size())
                        .mapToObj(line -> lines.getStringAtUTF8(line).getString())
                        .collect(joining("; "));
    }

    @SuppressWarnings("EnumOrdinal") // The order is the standard's.
    PKIStatusInfo structure() {
        // Bouncy Castle counts the octets of a named bit list from the least significant one of an int.
        int bits = failures.stream()
                .mapToInt(failure -> 1 << (failure.ordinal() ^ 7))
                .sum();
        return new PKIStatusInfo(
                PKIStatus.getInstance(new ASN1Integer(verdict.ordinal())),
                text.isEmpty() ? null : new PKIFreeText(text),
                bits == 0 ? null : new PKIFailureInfo(bits));
    }
}
