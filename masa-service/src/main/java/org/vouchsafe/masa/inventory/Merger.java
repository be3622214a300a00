package org.vouchsafe.masa.inventory;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.voucher.IdevidIssuer;

/**
 * Merges the imported rows for one serial number into its inventory entries. Under one product a serial number has
 * either one entry for any issuer, or an entry for each issuer; never both.
 */
final class Merger {
    private final Catalog catalog;
    private final Importer.Options options;
    private final List<Step> steps = new ArrayList<>(1);
    private final List<ImportedDevice> stillBlocked = new ArrayList<>();

    /** An entry before the import, and after it. */
    record Step(Optional<Device> before, Device after, boolean mentioned) {
        Importer.Effect effect() {
            if (before.isEmpty()) {
                return Importer.Effect.ADDED;
            }
            if (!before.get().owner().equals(after.owner())) {
                return Importer.Effect.TRANSFERRED;
            }
            return before.get().equals(after) ? Importer.Effect.UNCHANGED : Importer.Effect.UPDATED;
        }

        /** Whether a device that was in the inventory without an owner now gets one. */
        boolean givesFirstOwner() {
            return effect() == Importer.Effect.TRANSFERRED
                    && before.flatMap(Device::owner).isEmpty();
        }

        boolean blocks() {
            return after.blocked() && before.filter(Device::blocked).isEmpty();
        }
    }

    Merger(Catalog catalog, Importer.Options options, List<Device> existing) {
        this.catalog = catalog;
        this.options = options;
        existing.forEach(device -> steps.add(new Step(Optional.of(device), device, false)));
    }

    /** The entries that the import mentions. */
    List<Step> steps() {
        return steps.stream().filter(Step::mentioned).toList();
    }

    /**
     * The rows that list a blocked device as not blocked. The file may be older than the block, so an import never
     * unblocks.
     */
    List<ImportedDevice> stillBlocked() {
        return stillBlocked;
    }

    /**
     * Warns of new records that take a device off hold although a sold or blocked record has the same serial number.
     */
    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        for (Step added : steps) {
            if (added.before.isEmpty() && added.after.owner().isEmpty() && !added.after.blocked()) {
                steps.stream()
                        .map(Step::after)
                        .filter(twin -> twin.owner().isPresent() || twin.blocked())
                        .findFirst()
                        .ifPresent(twin -> warnings.add(added.after.id()
                                + " has no owner, and is treated as a different device from " + twin.id()
                                + ", which is sold or blocked. If they are the same device, run `masa device join`."));
            }
        }
        return warnings;
    }

    /** Throws a {@link MalformedException} if the device is ambiguous, or contradicts the inventory or an earlier one.
     *
     * @param owner the device's, spelled as the inventory has it
     */
    void add(ImportedDevice imported, Optional<String> owner) {
        Device arriving = describe(imported);
        DeviceIdentity identity = imported.proof()
                .map(path -> DeviceIdentity.certified(path, catalog))
                .orElseGet(() -> DeviceIdentity.of(arriving, catalog));
        List<Step> exact =
                steps.stream().filter(step -> identity.isExactly(step.after)).toList();
        List<Step> literal = exact.stream()
                .filter(step -> step.after.id().equals(arriving.id()))
                .toList();
        boolean misfiled = exact.isEmpty();
        List<Step> matches = misfiled
                ? steps.stream()
                        .filter(step -> identity.isMisfiledAs(step.after))
                        .toList()
                : literal.isEmpty() ? exact : literal;
        if (matches.size() > 1) {
            throw new MalformedException(
                    "several devices have this serial number: specify which one with an idevid-issuer column");
        }
        Optional<Step> match = matches.stream().findFirst();
        match.ifPresent(step -> refuseContradiction(step, arriving, owner));
        Device current = match.map(Step::after).orElse(arriving);
        // Giving an entry an issuer stops it from matching that serial number under other issuers. So an entry with an
        // owner is narrowed only if the import specifies the owner, and a blocked entry never is.
        boolean narrows = !current.id().hasIssuer()
                && !current.blocked()
                && (owner.isPresent() || current.owner().isEmpty());
        Device after = new Device(
                narrows || misfiled ? arriving.id() : current.id(),
                arriving.idevid().isEmpty()
                        ? current.idevidIssuer().or(arriving::idevidIssuer)
                        : arriving.idevidIssuer(),
                owner.or(current::owner),
                current.blocked() || imported.blocked().orElse(false),
                current.tenure(),
                arriving.idevid().isEmpty() ? current.idevid() : arriving.idevid(),
                current.hardware().updatedBy(imported.hardware()));
        if (current.blocked() && !imported.blocked().orElse(true)) {
            stillBlocked.add(imported);
        }
        match.ifPresent(steps::remove);
        steps.add(new Step(match.flatMap(Step::before), after, true));
    }

    private void refuseContradiction(Step step, Device arriving, Optional<String> owner) {
        Device entry = step.after;
        refuseTwin(entry, arriving);
        if (owner.isPresent()
                && entry.owner().isPresent()
                && !owner.equals(entry.owner())
                && (step.mentioned || !options.transfer())) {
            throw new MalformedException(
                    step.mentioned
                            ? "it is listed twice, and its owners differ"
                            : "it belongs to " + entry.owner().get() + ". To change its owner, import with --transfer");
        }
        boolean bothHaveIdevids =
                !entry.idevid().isEmpty() && !arriving.idevid().isEmpty();
        if (bothHaveIdevids && !entry.idevid().get(0).equals(arriving.idevid().get(0)) && !options.replaceIdevids()) {
            throw new MalformedException(
                    "another IDevID is on file for it. To replace that, import with --replace-idevids");
        }
    }

    /** An entry for any issuer that is already known under one cannot take a second. */
    private static void refuseTwin(Device entry, Device arriving) {
        if (!entry.id().hasIssuer()
                && entry.idevidIssuer().isPresent()
                && arriving.idevidIssuer().isPresent()
                && !new IdevidIssuer(entry.idevidIssuer().get())
                        .isNamedBy(arriving.idevidIssuer().get())) {
            throw new MalformedException(
                    "this serial number is owned or blocked under any issuer, and now appears under two. If both are the same device, its record already covers both. If they are different devices, first unblock the record, and import the IDevID that is on file again with its owner");
        }
    }

    private Device describe(ImportedDevice imported) {
        DeviceName name = imported.name();
        if (imported.proof().isPresent()) {
            VerifiedPath path = imported.proof().get();
            DeviceId id = DeviceIdentity.certified(path, catalog).id();
            if (name.product().filter(asked -> !asked.equals(id.product())).isPresent()) {
                throw new MalformedException("its CA belongs to the product " + id.product());
            }
            List<Cert> chain =
                    path.certificates().subList(0, path.certificates().size() - 1);
            return new Device(
                    id,
                    Optional.of(IdevidIssuer.of(path.leaf()).value()),
                    Optional.empty(),
                    false,
                    0,
                    chain,
                    Hardware.UNKNOWN);
        }
        // A row that says less than the inventory knows, such as one of our own export, means the entry that it fits.
        List<Device> fitting = DeviceIdentity.recordsNamed(
                name, steps.stream().map(Step::after).toList(), catalog);
        if (fitting.size() == 1
                && name.product()
                        .orElse(fitting.get(0).id().product())
                        .equals(fitting.get(0).id().product())
                && (name.idevidIssuer().isEmpty()
                        || fitting.get(0).id().hasIssuer()
                        || catalog.identify(name.serial(), name.idevidIssuer().get())
                                .isEmpty())) {
            return Device.fresh(fitting.get(0).id(), Optional.empty());
        }
        return Device.unlisted(name.asNew(catalog), catalog);
    }
}
