package org.vouchsafe.yang;

import static java.util.Objects.requireNonNullElse;

import java.math.BigInteger;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** A YANG semantic version (semver section 3.2). */
public final class Version {
    private static final int MAX_LENGTH = 255;
    private static final String NUMBER = "(0|[1-9][0-9]{0,9})";
    private static final Pattern SYNTAX = Pattern.compile(NUMBER + "\\." + NUMBER + "\\." + NUMBER
            + "(_compatible|_non_compatible)?(-[A-Za-z0-9.-]+[.-][0-9]+)?(\\+[A-Za-z0-9.-]+)?");
    private static final Comparator<Version> NUMBERS = Comparator.<Version>comparingLong(version -> version.major)
            .thenComparingLong(version -> version.minor)
            .thenComparingLong(version -> version.patch);

    /** In the order that a branch can move through them. */
    private enum Modifier {
        NONE,
        COMPATIBLE,
        NON_COMPATIBLE;

        String suffix() {
            return this == NONE ? "" : "_" + name().toLowerCase(Locale.ROOT);
        }
    }

    private final long major;
    private final long minor;
    private final long patch;
    private final Modifier modifier;
    private final String preRelease;

    private Version(long major, long minor, long patch, Modifier modifier, String preRelease) {
        this.major = major;
        this.minor = minor;
        this.patch = patch;
        this.modifier = modifier;
        this.preRelease = preRelease;
    }

    /**
     * Parses a version. Throws a {@link MalformedException} with examples of the syntax if the text is not a version.
     */
    public static Version parse(String text) {
        return tryParse(text)
                .orElseThrow(() -> new MalformedException(
                        SafeText.quoted(text) + " is not a version such as 1.2.0, 1.2.1_compatible or 2.0.0-alpha.1"));
    }

    /**
     * Parses a version, or returns empty if the text is not one. Build metadata is dropped, because it is never
     * compared.
     */
    public static Optional<Version> tryParse(String text) {
        Matcher parts = SYNTAX.matcher(text);
        if (text.length() > MAX_LENGTH || !parts.matches()) {
            return Optional.empty();
        }
        Version version = new Version(
                Long.parseLong(parts.group(1)),
                Long.parseLong(parts.group(2)),
                Long.parseLong(parts.group(3)),
                parts.group(4) == null
                        ? Modifier.NONE
                        : Modifier.valueOf(parts.group(4).substring(1).toUpperCase(Locale.ROOT)),
                requireNonNullElse(parts.group(5), ""));
        boolean lettered = !version.isPreRelease() || version.preRelease.chars().anyMatch(Character::isLetter);
        return Optional.of(version).filter(each -> lettered && each.fits());
    }

    /**
     * The version for the next revision, given the grade of its changes (semver section 3.4). A pre-release is followed
     * by the next pre-release.
     *
     * @return empty if every version that the rules allow is taken
     */
    public Optional<Version> next(Grade grade, Collection<Version> taken) {
        return candidates(grade)
                .filter(candidate -> candidate.fits() && taken.stream().noneMatch(candidate::clashesWith))
                .findFirst();
    }

    private Stream<Version> candidates(Grade grade) {
        Version nextMinor = new Version(major, minor + 1, 0, Modifier.NONE, "");
        if (isPreRelease()) {
            return Stream.iterate(nextPreRelease(), Version::nextPreRelease).takeWhile(Version::fits);
        } else if (grade == Grade.EDITORIAL) {
            return Stream.of(nextPatch(modifier));
        } else if (major == 0) {
            return Stream.of(nextMinor, nextPatch(modifier));
        } else if (grade == Grade.NON_BACKWARDS_COMPATIBLE) {
            return Stream.of(new Version(major + 1, 0, 0, Modifier.NONE, ""), nextPatch(Modifier.NON_COMPATIBLE));
        }
        return modifier == Modifier.NONE
                ? Stream.of(nextMinor, nextPatch(Modifier.COMPATIBLE))
                : Stream.of(nextPatch(modifier));
    }

    private Version nextPatch(Modifier with) {
        return new Version(major, minor, patch + 1, with, "");
    }

    private Version nextPreRelease() {
        String stem = preRelease.replaceFirst("[0-9]+$", "");
        String counter = preRelease.substring(stem.length());
        String next = new BigInteger(counter).add(BigInteger.ONE).toString();
        return new Version(
                major, minor, patch, modifier, stem + "0".repeat(Math.max(0, counter.length() - next.length())) + next);
    }

    private boolean fits() {
        return Math.max(major, Math.max(minor, patch)) <= Integer.MAX_VALUE
                && toString().length() <= MAX_LENGTH;
    }

    boolean isPreRelease() {
        return !preRelease.isEmpty();
    }

    /** Each X.Y.Z is released once, whatever its modifier (semver section 3.3). */
    boolean clashesWith(Version other) {
        return NUMBERS.compare(this, other) == 0 && preRelease.equals(other.preRelease);
    }

    /** Whether this is at least the step from {@code base} that such a change calls for. */
    boolean mayFollow(Version base, Grade grade) {
        if (base.isPreRelease()) {
            return true;
        } else if (NUMBERS.compare(this, base) <= 0) {
            return false;
        } else if (major == 0 || major > base.major) {
            return true;
        } else if (grade == Grade.NON_BACKWARDS_COMPATIBLE) {
            return modifier == Modifier.NON_COMPATIBLE;
        }
        return minor > base.minor
                || (modifier.compareTo(base.modifier) >= 0 && (grade == Grade.EDITORIAL || modifier != Modifier.NONE));
    }

    boolean promisesAllOf(Version lower) {
        boolean plain = Stream.of(this, lower).allMatch(each -> each.modifier == Modifier.NONE && !each.isPreRelease());
        return plain && major > 0 && major == lower.major && NUMBERS.compare(this, lower) > 0;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Version version && clashesWith(version) && modifier == version.modifier;
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }

    @Override
    public String toString() {
        return major + "." + minor + "." + patch + modifier.suffix() + preRelease;
    }
}
