package org.vouchsafe.ovgs;

import io.grpc.Status;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.OvgsSettings;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Limits;

/** Authenticates a call and checks the concurrency limits, before any of its request is read. */
final class Admission {
    /**
     * A call holds its concurrency slots ("places") until its response has been read, so these also limit the memory
     * for responses.
     */
    static final int PLACES = 128;

    static final int PLACES_FOR_ONE_ORG = 32;

    /** No owner has this name. */
    private static final String STAFF = "";

    private final Tokens tokens;
    private final OvgsSettings settings;
    private final Limits limits;
    private final Map<String, Integer> taken = new HashMap<>();
    private int total;

    Admission(Tokens tokens, OvgsSettings settings, Limits limits) {
        this.tokens = tokens;
        this.settings = settings;
        this.limits = limits;
    }

    /** The rate for each address, which the MASA's other listeners share. */
    void charge(InetAddress client) {
        if (!limits.exempt().has(client)) {
            withinRate(() -> limits.rate().take(client), "address");
        }
    }

    Caller authenticate(String token) {
        Caller caller = tokens.authenticateForOvgs(token)
                .orElseThrow(() -> Status.UNAUTHENTICATED
                        .withDescription("the token is unknown, expired or revoked")
                        .asRuntimeException());
        if (caller.owner().isEmpty() && !settings.admitsStaff()) {
            throw OperationDeclinedException.forbidden(
                    "this listener accepts only owners' tokens. See the setting ovgs.staff");
        }
        return caller;
    }

    /** Counts the call against its org's limits. Returns the action that releases its slots. */
    Runnable enter(Caller caller, int places) {
        String org = caller.owner().orElse(STAFF);
        withinRate(() -> settings.rate().take(Bytes.utf8(org)), "org");
        take(org, places);
        return () -> release(org, places);
    }

    private synchronized void take(String org, int places) {
        if (total + places > PLACES || taken.getOrDefault(org, 0) + places > PLACES_FOR_ONE_ORG) {
            throw Status.UNAVAILABLE
                    .withDescription("too many calls are in progress, for this org or in total; try again in a moment")
                    .asRuntimeException();
        }
        total += places;
        taken.merge(org, places, Integer::sum);
    }

    private synchronized void release(String org, int places) {
        total -= places;
        taken.computeIfPresent(org, (same, count) -> count == places ? null : count - places);
    }

    private static void withinRate(Runnable take, String whose) {
        try {
            take.run();
        } catch (HttpError tooMany) {
            throw OperationDeclinedException.overLimit("too many calls from this " + whose + "; try again in "
                    + tooMany.headers().get("Retry-After") + " s");
        }
    }
}
