package org.vouchsafe.masa.admin;

import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;
import static org.vouchsafe.server.access.Role.OWNER;
import static org.vouchsafe.server.access.Role.SALES;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.DeviceLists;
import org.vouchsafe.masa.inventory.DeviceName;
import org.vouchsafe.masa.inventory.Devices;
import org.vouchsafe.masa.inventory.Importer;
import org.vouchsafe.masa.inventory.PossibleMatches;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.sso.People;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sheets.Sheet;

@Path("/api/v1")
public final class DeviceRoutes {
    private static final int MAX_NOTE = 500;

    private final Devices devices;
    private final DeviceLists lists;
    private final InstantSource clock;
    private final Importer importer;
    private final PossibleMatches matches;
    private final People people;

    public DeviceRoutes(
            Devices devices,
            DeviceLists lists,
            Importer importer,
            PossibleMatches matches,
            People people,
            InstantSource clock) {
        this.people = people;
        this.lists = lists;
        this.clock = clock;
        this.matches = matches;
        this.devices = devices;
        this.importer = importer;
    }

    @GET
    @Path("devices")
    @Allow({ADMIN, AUDITOR, SALES, OWNER})
    public Response list(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        Page<Device> page =
                call.query(query -> lists.list(call.caller(), filter(call.caller(), query), Page.Request.of(query)));
        return ApiCall.reply(new Page<>(lists.withVouchers(call.caller(), page.items()), page.next())
                .map(listed -> Views.of(listed, clock.instant())));
    }

    @GET
    @Path("devices.csv")
    @Allow({ADMIN, AUDITOR, SALES, OWNER})
    public Response export(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        Caller caller = call.caller();
        DeviceLists.Filter filter = call.query(query -> filter(caller, query));
        return ApiCall.csv(
                "devices.csv",
                List.of("serial-number", "owner", "product", "idevid-issuer", "blocked"),
                page -> lists.list(caller, filter, page).map(Views::of));
    }

    @POST
    @Path("imports")
    @Allow({ADMIN, SALES})
    public Response importFile(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        Importer.Options options = call.query(query -> new Importer.Options(
                query.text("owner"),
                query.parsed("product", Values::name),
                SheetMembers.choices(query::text, Column.values()),
                query.flag("transfer", false),
                query.flag("replace-idevids", false),
                query.flag("dry-run", false)));
        Importer.Result result =
                call.request().bodyAsFile(Sheet.MAX_BYTES, file -> importer.run(call.caller(), file, options));
        JsonBuilder view = new JsonBuilder().put("dry-run", options.dryRun());
        Stream.of(Importer.Effect.values())
                .forEach(effect -> view.put(Values.word(effect), result.counts().getOrDefault(effect, 0)));
        return ApiCall.reply(SheetMembers.put(view, result.report())
                .put("import-id", result.id())
                .put("first-owner", result.firstOwner())
                .put("ownerless", result.ownerless())
                .put("blocked", result.blocked())
                .put("preview", result.preview().stream().map(Views::of).toList()));
    }

    @GET
    @Path("devices/{serial}")
    @Allow({ADMIN, AUDITOR, SALES, OWNER})
    public Response get(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        ApiCall call = new ApiCall(context);
        Devices.Details details = devices.get(call.caller(), call.query(query -> DeviceName.read(serial, query)));
        DeviceLists.Listed listed =
                lists.withVouchers(call.caller(), List.of(details.device())).get(0);
        return ApiCall.reply(Views.of(details, call.caller(), people.colleaguesOf(call.caller()))
                .put("latest-voucher", Views.latestVoucher(listed, clock.instant())));
    }

    @POST
    @Path("devices/{serial}/transfer")
    @Allow({ADMIN, SALES})
    public Response transfer(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        record Sale(Subject subject, String to, Optional<String> from) {}
        ApiCall call = new ApiCall(context);
        Sale sale = call.body(body -> new Sale(
                Subject.read(serial, body), body.required("to", Values::name), body.parsed("from", Values::name)));
        return ApiCall.reply(Views.of(devices.transfer(
                call.caller(),
                sale.subject().name(),
                sale.to(),
                sale.from(),
                sale.subject().note())));
    }

    @POST
    @Path("devices/{serial}/release")
    @Allow({ADMIN, SALES})
    public Response release(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        record Release(Subject subject, Optional<String> from) {}
        ApiCall call = new ApiCall(context);
        Release release = call.body(body -> new Release(Subject.read(serial, body), body.parsed("from", Values::name)));
        return ApiCall.reply(Views.of(devices.release(
                call.caller(),
                release.subject().name(),
                release.from(),
                release.subject().note())));
    }

    @POST
    @Path("devices/{serial}/block")
    @Allow({ADMIN, SALES})
    public Response block(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        return alter(context, serial, (caller, it) -> devices.block(caller, it.name(), true, it.note()));
    }

    @POST
    @Path("devices/{serial}/unblock")
    @Allow({ADMIN, SALES})
    public Response unblock(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        return alter(context, serial, (caller, it) -> devices.block(caller, it.name(), false, it.note()));
    }

    @POST
    @Path("devices/{serial}/stop-renewal")
    @Allow({ADMIN, OWNER})
    public Response stopRenewal(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        return alter(context, serial, (caller, it) -> devices.stopRenewal(caller, it.name(), it.note()));
    }

    @GET
    @Path("devices/{serial}/history")
    @Allow({ADMIN, AUDITOR, SALES})
    public Response history(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        return ApiCall.reply(devices.history(Values.serialNumber(serial), new ApiCall(context).query(Page.Request::of))
                .map(entry -> Views.of(entry, actor -> true, actor -> true)));
    }

    @POST
    @Path("devices/{serial}/remove")
    @Allow({ADMIN, SALES})
    public Response remove(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        return alter(context, serial, (caller, it) -> devices.remove(caller, it.name(), it.note()));
    }

    @POST
    @Path("devices/{serial}/join")
    @Allow({ADMIN, SALES})
    public Response join(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        ApiCall call = new ApiCall(context);
        return ApiCall.reply(Views.of(matches.join(call.caller(), call.body(body -> pair(serial, body)))));
    }

    @POST
    @Path("devices/{serial}/distinguish")
    @Allow({ADMIN, SALES})
    public Response distinguish(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        ApiCall call = new ApiCall(context);
        return ApiCall.reply(Views.of(matches.distinguish(call.caller(), call.body(body -> pair(serial, body)))));
    }

    private static PossibleMatches.Pair pair(String serial, Fields body) {
        Subject record = Subject.read(serial, body);
        Optional<Bytes> issuer = body.parsed("device-issuer", DeviceName::issuer);
        if (issuer.filter(keyId -> keyId.length() != 20).isPresent()) {
            throw body.fault("device-issuer", "must be the 20-byte key identifier shown in the incident");
        }
        return new PossibleMatches.Pair(
                record.name(),
                body.required("device", Values::serialNumber),
                body.text("device-product"),
                issuer,
                record.note());
    }

    private static Response alter(
            ContainerRequestContext context, String serial, BiFunction<Caller, Subject, Device> alteration) {
        ApiCall call = new ApiCall(context);
        return ApiCall.reply(Views.of(alteration.apply(call.caller(), call.body(body -> Subject.read(serial, body)))));
    }

    private DeviceLists.Filter filter(Caller caller, Fields query) {
        Instant now = clock.instant();
        Optional<Duration> within = query.parsed("expires-within", Values::span);
        boolean expired = query.flag("expired", false);
        Optional<DeviceLists.Expiry> expiry = Optional.empty();
        if (within.isPresent() || expired) {

            expiry = Optional.of(
                    new DeviceLists.Expiry(expired ? Instant.EPOCH : now, now.plus(within.orElse(Duration.ZERO))));
        }
        return new DeviceLists.Filter(query.text("search"), query.text("owner"), query.text("product"), expiry)
                .allowedTo(caller);
    }

    /** The device that a change is about, and the note for its history. */
    private record Subject(DeviceName name, Optional<String> note) {
        static Subject read(String serial, Fields body) {
            Optional<String> note = body.text("note").map(SafeText::of);
            if (note.filter(text -> text.length() > MAX_NOTE).isPresent()) {
                throw body.fault("note", "is longer than " + MAX_NOTE + " characters");
            }
            return new Subject(DeviceName.read(serial, body), note);
        }
    }
}
