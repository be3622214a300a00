package org.vouchsafe.masa.issuance;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.json.JsonBuilder;

/**
 * The results of the checks on one request. Every check that can run does run, so that one response lists everything
 * that is wrong. The service and {@code masa check} use this same code.
 */
public final class Findings {
    private final List<Verdict> verdicts = new ArrayList<>();
    private final List<VoucherRefusedException> refusals = new ArrayList<>();

    Findings() {}

    /** One check's outcome; with its reason, if it failed. */
    public record Verdict(Check check, Optional<String> fault) {}

    /** In the order in which they were run. A check that had nothing to work on is absent. */
    public List<Verdict> verdicts() {
        return List.copyOf(verdicts);
    }

    public boolean allPassed() {
        return refusals.isEmpty();
    }

    /** The results as JSON, for {@code masa check --json} and the API. */
    public JsonBuilder view() {
        return new JsonBuilder()
                .put("would-issue", allPassed())
                .put(
                        "checks",
                        verdicts.stream()
                                .map(verdict -> new JsonBuilder()
                                        .put("check", verdict.check)
                                        .put("title", verdict.check.title())
                                        .put("passed", verdict.fault.isEmpty())
                                        .put("reason", verdict.fault)
                                        .put("remedy", verdict.fault.map(failed -> verdict.check.remedy())))
                                .toList());
    }

    /** Runs a step that either gives something for later steps or fails. */
    <T> Optional<T> establish(Check check, Supplier<T> step) {
        try {
            T result = step.get();
            verdicts.add(new Verdict(check, Optional.empty()));
            return Optional.of(result);
        } catch (MalformedException e) {
            fail(new VoucherRefusedException(
                    VoucherRefusedException.Kind.MALFORMED, check, requireNonNull(e.getMessage())));
        } catch (VerificationException e) {
            fail(new VoucherRefusedException(
                    VoucherRefusedException.Kind.FORBIDDEN, check, requireNonNull(e.getMessage())));
        } catch (VoucherRefusedException refusal) {
            fail(refusal);
        }
        return Optional.empty();
    }

    void confirm(Check check, Runnable step) {
        establish(check, () -> {
            step.run();
            return true;
        });
    }

    /** The outcome of the steps so far, if none failed. */
    <T> Optional<T> ifAllPassed(Supplier<T> outcome) {
        return allPassed() ? Optional.of(outcome.get()) : Optional.empty();
    }

    /**
     * Combines all failures into one refusal, which has the kind of the first. Each reason comes before the name of its
     * check, because a name such as {@code not-blocked} states what should hold and not what went wrong.
     */
    VoucherRefusedException refusal() {
        VoucherRefusedException first = refusals.get(0);
        return new VoucherRefusedException(
                first.kind(),
                first.check(),
                refusals.stream()
                        .map(each -> each.reason() + " (failed check: " + each.check() + ")")
                        .collect(joining("; ")),
                first.concern(),
                verdicts.contains(new Verdict(Check.PLEDGE_SIGNATURE, Optional.empty())),
                refusals.stream().flatMap(each -> each.possibleMatch().stream()).findFirst());
    }

    /** Fails the step that is running unless the condition holds. */
    static void demand(boolean condition, Supplier<String> otherwise) {
        if (!condition) {
            throw new VerificationException(otherwise.get());
        }
    }

    private void fail(VoucherRefusedException refusal) {
        verdicts.add(new Verdict(refusal.check(), Optional.of(refusal.reason())));
        refusals.add(refusal);
    }
}
