package org.vouchsafe.masa.admin;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.masa.audit.Activity;
import org.vouchsafe.masa.inspection.Dumps;
import org.vouchsafe.masa.inspection.Inspector;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;

@Path("/api/v1")
public final class InsightRoutes {
    private final Activity activity;
    private final Inspector inspector;
    private final InstantSource clock;

    public InsightRoutes(Activity activity, Inspector inspector, InstantSource clock) {
        this.activity = activity;
        this.inspector = inspector;
        this.clock = clock;
    }

    private enum Step {
        HOUR,
        DAY
    }

    @GET
    @Path("activity")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response activity(@Context ContainerRequestContext context) {
        List<Activity.Period> periods = new ApiCall(context).query(query -> query.choice("by", Step.HOUR)) == Step.HOUR
                ? activity.upTo(clock.instant(), ChronoUnit.HOURS, 24)
                : activity.upTo(clock.instant(), ChronoUnit.DAYS, 30);
        return ApiCall.reply(new Page<>(periods, Optional.<String>empty())
                .map(period -> new JsonBuilder()
                        .put("start", period.start())
                        .put("vouchers", period.vouchers())
                        .put("refusals", period.refusals())));
    }

    @POST
    @Path("inspections")
    @Allow({Role.ADMIN, Role.AUDITOR, Role.SALES, Role.OWNER})
    public Response inspect(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        return ApiCall.reply(inspector.inspect(call.caller(), call.bytes(Dumps.MAX_FILE_BYTES)));
    }
}
