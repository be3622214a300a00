package org.vouchsafe.registrar.pledges;

import java.time.InstantSource;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.manufacturer.Manufacturer;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.server.OperationDeclinedException;

/**
 * Tells the operator whether a device can still get in. This is advice only: admission is decided when the device makes
 * a request.
 */
public final class AdmissionAdvice {
    private static final String HOW_TO_DENY = " To keep it out, deny it with `masa registrar deny`.";

    /** The states in which a device can go on to enroll without being checked against the allowlist again. */
    private static final Set<State> PAST_ADMISSION = EnumSet.of(
            State.VOUCHER_SENT, State.VOUCHER_ACCEPTED, State.ADMITTED, State.ENROLLED, State.ENROLLMENT_FAILED);

    private final boolean admitsAny;
    private final Rulings rulings;
    private final Allowlist allowlist;
    private final Denials denials;
    private final LoadedVouchers loaded;
    private final IssuedCertificates certificates;
    private final Manufacturers manufacturers;
    private final InstantSource clock;

    public AdmissionAdvice(
            boolean admitsAny,
            Rulings rulings,
            Allowlist allowlist,
            Denials denials,
            LoadedVouchers loaded,
            IssuedCertificates certificates,
            Manufacturers manufacturers,
            InstantSource clock) {
        this.admitsAny = admitsAny;
        this.rulings = rulings;
        this.allowlist = allowlist;
        this.denials = denials;
        this.loaded = loaded;
        this.certificates = certificates;
        this.manufacturers = manufacturers;
        this.clock = clock;
    }

    /** Warns if a pledge whose LDevIDs were just revoked needs no approval to get a new one. */
    public List<String> afterRevocation(PledgeRecord pledge) {
        return warning(pledge.key().serial(), " can onboard again at once", groundsFor(pledge));
    }

    /** Warns if a device that was just removed from the allowlist does not depend on the removed entries. */
    public List<String> afterRemoval(Rulings.Named named) {
        List<PledgeRecord> known = rulings.withName(named);
        List<String> grounds = new ArrayList<>();
        known.forEach(pledge -> grounds.addAll(groundsFor(pledge)));
        for (Manufacturer maker : manufacturersOf(named)) {
            List<String> names = namesOf(named, maker);
            if (known.stream().noneMatch(pledge -> pledge.manufacturer().equals(maker.name()))
                    && !denials.appliesTo(names, maker.name(), manufacturers.names())) {
                grounds.addAll(groundsFor(named.serial(), names, maker.name()));
            }
        }
        return warning(named.serial(), " can still get in", grounds);
    }

    /** The error for a device that has no pledge record. It says whether the device is denied or on the allowlist. */
    public OperationDeclinedException notFound(Rulings.Named named) {
        OperationDeclinedException missing = OperationDeclinedException.notFound("pledge", named.serial());
        boolean listed = false;
        for (Manufacturer maker : manufacturersOf(named)) {
            List<String> names = namesOf(named, maker);
            if (denials.appliesTo(names, maker.name(), manufacturers.names())) {
                return missing.withHint(
                        "The device has not contacted the registrar yet. See `masa registrar denials`, which lists it");
            }
            listed |= allowlist.firstOf(names, maker.name()).isPresent();
        }
        return listed
                ? missing.withHint("The device is on the allowlist, but has not contacted the registrar yet")
                : missing;
    }

    private List<String> groundsFor(PledgeRecord pledge) {
        if (pledge.ruling() == PledgeRecord.Ruling.DENIED || pledge.audit().objects()) {
            return List.of();
        }
        String serial = pledge.key().serial();
        List<String> grounds =
                groundsFor(serial, manufacturers.namesOf(pledge.manufacturer(), serial), pledge.manufacturer());
        if (pledge.ruling() == PledgeRecord.Ruling.APPROVED) {
            grounds.add("it is approved");
        }
        if (certificates.of(pledge.key()).stream().anyMatch(each -> each.isValidAt(clock.instant()))) {
            grounds.add("it has a valid LDevID, which it can renew");
        } else if (PAST_ADMISSION.contains(pledge.state())) {
            grounds.add("its onboarding has already begun");
        }
        return grounds;
    }

    private List<String> groundsFor(String serial, List<String> names, String manufacturer) {
        List<String> grounds = new ArrayList<>();
        if (admitsAny) {
            grounds.add("the registrar admits any device of a trusted manufacturer (admit: any)");
        }
        allowlist
                .firstOf(names, manufacturer)
                .ifPresent(listed -> grounds.add(
                        listed.equals(serial)
                                ? "it is still on the allowlist"
                                : "it is on the allowlist as " + SafeText.quoted(listed)));
        if (loaded.hasUsable(names, manufacturer)) {
            grounds.add("a voucher is loaded for it");
        }
        return grounds;
    }

    private List<Manufacturer> manufacturersOf(Rulings.Named named) {
        return manufacturers.all().stream()
                .filter(maker ->
                        !maker.idevidCas().isEmpty() || manufacturers.all().size() == 1)
                .filter(maker -> named.manufacturer().map(maker.name()::equals).orElse(true))
                .toList();
    }

    private List<String> namesOf(Rulings.Named named, Manufacturer maker) {
        return List.copyOf(allowlist.aliasesOf(named.serial(), maker.serialRule()));
    }

    private static List<String> warning(String serial, String outcome, List<String> grounds) {
        return grounds.isEmpty()
                ? List.of()
                : List.of(SafeText.quoted(serial) + outcome + ", because "
                        + String.join(", and ", new LinkedHashSet<>(grounds)) + "." + HOW_TO_DENY);
    }
}
