package org.vouchsafe.registrar.admin;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.sztp.MediaFiles;
import org.vouchsafe.registrar.sztp.ProgressLog;
import org.vouchsafe.registrar.sztp.Staged;
import org.vouchsafe.registrar.sztp.StagedDevices;
import org.vouchsafe.registrar.sztp.Staging;
import org.vouchsafe.registrar.sztp.SztpSettings;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.sheets.Choices;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sztp.OnboardingInformation;

/**
 * Admin endpoints for the data that devices receive over SZTP. A configuration may contain secrets, so only an
 * administrator can download it.
 */
@Path("/api/v1/staged")
public final class StagingRoutes {
    private static final Logger LOG = LoggerFactory.getLogger(StagingRoutes.class);

    private final Staging staging;
    private final StagedDevices store;
    private final ProgressLog log;
    private final MediaFiles media;
    private final Manufacturers manufacturers;

    public StagingRoutes(
            Staging staging, StagedDevices store, ProgressLog log, MediaFiles media, Manufacturers manufacturers) {
        this.staging = staging;
        this.store = store;
        this.log = log;
        this.media = media;
        this.manufacturers = manufacturers;
    }

    @POST
    @Allow(Role.ADMIN)
    public Response stage(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        Choices choices = call.query(query -> SheetMembers.choices(query::text, Column.SERIAL));
        Staging.Result result = staging.stage(
                call.caller(),
                call.body(body -> new Staging.Request(
                        body.list("devices", Values::serialNumber),
                        body.parsed("manufacturer", manufacturers::requireName).orElseGet(manufacturers::onlyName),
                        StagingBody.read(body),
                        body.flag("verbose-reports", false),
                        body.parsed("values", Bytes::fromBase64),
                        choices,
                        body.flag("dry-run", false))));
        return ApiCall.reply(SheetMembers.put(
                new JsonBuilder().put("staged", result.count()).put("checked", result.checked()), result.report()));
    }

    @GET
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response list(@Context ContainerRequestContext context) {
        return ApiCall.reply(new ApiCall(context)
                .query(query -> store.list(query.text("search"), Page.Request.of(query)))
                .map(this::view));
    }

    @GET
    @Path("{serial}")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response get(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        Staged staged = named(context, serial);
        List<ProgressLog.Event> events = log.of(staged.key());
        return ApiCall.reply(view(staged)
                .put("has-configuration", staged.summary().hasConfiguration())
                .put(
                        "ssh-host-keys",
                        events.stream()
                                .flatMap(event -> event.hostKeys().stream())
                                .toList())
                .put(
                        "trust-anchors",
                        events.stream()
                                .flatMap(event -> event.trustAnchors().stream())
                                .map(Cert::pem)
                                .toList())
                .put(
                        "events",
                        events.stream()
                                .map(event -> new JsonBuilder()
                                        .put("time", event.time())
                                        .put("type", event.type())
                                        .put("message", event.message()))
                                .toList()));
    }

    @GET
    @Path("{serial}/configuration")
    @Allow(Role.ADMIN)
    public Response configuration(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        Bytes content = store.contentOf(named(context, serial).key())
                .flatMap(Staged.Content::onboarding)
                .flatMap(OnboardingInformation::configuration)
                .orElseThrow(() -> OperationDeclinedException.notFound("configuration for", serial))
                .content();
        return Replies.download(content.toArray(), "application/octet-stream", serial + ".cfg");
    }

    @POST
    @Path("{serial}/media")
    @Allow(Role.ADMIN)
    public Response media(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        record Parameters(Optional<String> manufacturer, List<Cert> idevid, Optional<Integer> enterpriseNumber) {}
        ApiCall call = new ApiCall(context);
        Parameters parameters = call.body(body -> new Parameters(
                body.text("manufacturer"),
                body.certificates("idevid"),
                body.parsed("enterprise-number", SztpSettings::enterpriseNumber)));
        Staged.Key key = store.get(Values.serialNumber(serial), parameters.manufacturer())
                .key();
        Staged.Content content =
                store.contentOf(key).orElseThrow(() -> OperationDeclinedException.notFound("staged device", serial));
        MediaFiles.Made made = media.make(key, content, parameters.idevid(), parameters.enterpriseNumber());
        LOG.info(
                "{} exported the signed bootstrapping data of {} for removable media",
                call.caller().name(),
                SafeText.quoted(serial));
        return ApiCall.reply(new JsonBuilder()
                .put(
                        "files",
                        made.files().entrySet().stream()
                                .map(file -> new JsonBuilder()
                                        .put("path", file.getKey())
                                        .put("content", file.getValue()))
                                .toList())
                .put("valid-until", made.end())
                .put("warnings", made.warnings()));
    }

    @DELETE
    @Path("{serial}")
    @Allow(Role.ADMIN)
    public Response unstage(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        store.remove(named(context, serial).key());
        LOG.info("{} unstaged {}", new ApiCall(context).caller().name(), SafeText.quoted(serial));
        return Response.noContent().build();
    }

    private Staged named(ContainerRequestContext context, String serial) {
        return store.get(Values.serialNumber(serial), new ApiCall(context).query(query -> query.text("manufacturer")));
    }

    private JsonBuilder view(Staged staged) {
        Optional<ProgressLog.Event> latest = log.latest(staged);
        return new JsonBuilder()
                .put("serial-number", staged.key().serial())
                .put("manufacturer", staged.key().manufacturer())
                .put("contents", staged.summary().contents())
                .put("staged-by", staged.actor())
                .put("staged-at", staged.time())
                .put("progress", latest.map(ProgressLog.Event::type).orElse("waiting"))
                .put(
                        "message",
                        latest.map(ProgressLog.Event::message)
                                .orElse("the device has not requested its data since it was staged"))
                .put("updated-at", latest.map(ProgressLog.Event::time).orElse(staged.time()));
    }
}
