package org.vouchsafe.registrar.https;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.sztp.BootstrapServer;
import org.vouchsafe.registrar.sztp.ProgressReports;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.http.YangEncoding;
import org.vouchsafe.server.restconf.YangModule;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.DataRequest;
import org.vouchsafe.sztp.ProgressReport;
import org.vouchsafe.sztp.Rpc;
import org.vouchsafe.sztp.RpcError;
import org.vouchsafe.sztp.UnknownNodeException;
import org.vouchsafe.sztp.YangData;

/** The two operations of an SZTP bootstrap server (RFC 8572 section 7). A device is identified by its IDevID. */
@Path("/")
public final class SztpRoutes {
    /** For the YANG Library. */
    public static final List<YangModule> MODULES = List.of(
            YangModule.implemented(Rpc.MODULE, "2019-04-30")
                    .withFeatures("redirect-server", "onboarding-server")
                    .withOperations("get-bootstrapping-data", "report-progress"),
            YangModule.implemented(ConveyedInformation.MODULE, "2019-04-30"),
            YangModule.implemented("ietf-sztp-csr", "2024-10-10"),
            YangModule.implemented("ietf-ztp-types", "2024-10-10"),
            YangModule.imported("ietf-crypto-types", "2024-10-10"),
            YangModule.imported("ietf-netconf-acm", "2018-02-14"));

    private static final String OPERATIONS = "restconf/operations/";
    private static final int MAX_BYTES = 256 * 1024;

    private final Manufacturers manufacturers;
    private final BootstrapServer server;
    private final ProgressReports reports;

    public SztpRoutes(Manufacturers manufacturers, BootstrapServer server, ProgressReports reports) {
        this.manufacturers = manufacturers;
        this.server = server;
        this.reports = reports;
    }

    @POST
    @Path(OPERATIONS + Rpc.GET_DATA)
    public void getBootstrappingData(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        Incoming request = Incoming.of(context);
        Identity device = identify(request);
        YangData encoding = replyEncoding(request);
        CompletableFuture<BootstrapServer.Reply> reply =
                server.answer(device, input(request, DataRequest::read), request.header("Host"), request::onEnd);
        Outcomes.later(
                client,
                () -> reply.handle(
                        (settled, failure) -> respond(inRestconfTerms(() -> Threads.await(reply)), encoding)));
    }

    @POST
    @Path(OPERATIONS + Rpc.REPORT_PROGRESS)
    public Response reportProgress(@Context ContainerRequestContext context) {
        Incoming request = Incoming.of(context);
        Identity device = identify(request);
        ProgressReport report = input(request, ProgressReport::read);
        return inRestconfTerms(() -> {
            reports.take(device, report);
            return Response.noContent().header("Cache-Control", "no-store").build();
        });
    }

    /**
     * HTTP credentials do not authenticate a device, but a user name that identifies a different device is refused (RFC
     * 8572 section 5.3).
     */
    private Identity identify(Incoming request) {
        Identity device;
        try {
            device = manufacturers.identify(request.clientChain());
        } catch (PledgeRejectedException untrusted) {
            throw new HttpError(401, untrusted.reason(), Map.of("Connection", "close"));
        }
        // A serial number may have a colon, as Cisco's do.
        String given = basicCredentials(request) + ":";
        if (!given.startsWith(":") && device.names().stream().noneMatch(name -> given.startsWith(name + ":"))) {
            throw new HttpError(403, "the HTTP user name is not the serial number in the IDevID, " + device);
        }
        return device;
    }

    /** The user name, a colon and the password; or "" if there are none that can be read. */
    private static String basicCredentials(Incoming request) {
        String[] words = request.header("Authorization").strip().split(" +", 2);
        try {
            return words.length == 2 && words[0].equalsIgnoreCase("Basic")
                    ? new String(Bytes.fromBase64(words[1]).toArray(), UTF_8)
                    : "";
        } catch (MalformedException unreadable) {
            return "";
        }
    }

    private static <T> T input(Incoming request, Function<Item.Members, T> reader) {
        Bytes body = request.body(MAX_BYTES);
        Item.Members document = Item.Members.NONE;
        if (body.length() > 0) {
            YangData encoding = YangEncoding.named(header(request, "Content-Type"))
                    .map(SztpRoutes::codecOf)
                    .orElseThrow(() -> new HttpError(415, "Content-Type has to be " + mediaTypes()));
            try {
                document = encoding.read(body);
            } catch (MalformedException e) {
                throw new HttpError(400, requireNonNull(e.getMessage())).tagged("malformed-message");
            }
        }
        try {
            return reader.apply(document);
        } catch (UnknownNodeException e) {
            throw new HttpError(400, requireNonNull(e.getMessage())).tagged("unknown-element");
        }
    }

    private static YangData replyEncoding(Incoming request) {
        return YangEncoding.negotiated(name -> header(request, name))
                .map(SztpRoutes::codecOf)
                .orElseThrow(() -> new HttpError(406, "Accept has to allow " + mediaTypes()));
    }

    /** The examples of RFC 8572 misspell the media types, and some clients follow them. */
    private static String header(Incoming request, String name) {
        return request.header(name).replace("yang.data+", "yang-data+");
    }

    private static YangData codecOf(YangEncoding encoding) {
        return encoding == YangEncoding.XML ? YangData.XML : YangData.JSON;
    }

    private static String mediaTypes() {
        return YangData.JSON.mediaType() + " or " + YangData.XML.mediaType();
    }

    private static Response respond(BootstrapServer.Reply reply, YangData encoding) {
        Item.Members document = reply instanceof BootstrapServer.Reply.CsrWanted wanted
                ? new RpcError(
                                "missing-attribute",
                                Optional.of("repeat the request with a p10-csr"),
                                Optional.of(wanted.request()))
                        .document()
                : ((BootstrapServer.Reply.Data) reply).data().document();
        return Response.fromResponse(Replies.of(encoding.write(document), encoding.mediaType()))
                .status(reply instanceof BootstrapServer.Reply.Data ? 200 : 400)
                .header("Cache-Control", "no-store")
                .build();
    }

    /** SZTP has no "pending" response. A device that is refused retries by itself. */
    private static <T> T inRestconfTerms(Supplier<T> work) {
        try {
            return work.get();
        } catch (PledgeRejectedException rejection) {
            throw switch (rejection.kind()) {
                case MALFORMED -> new HttpError(400, rejection.reason());
                case UNKNOWN -> new HttpError(404, rejection.reason());
                case PENDING, UNAUTHENTICATED, FORBIDDEN, NOT_ACCEPTABLE, UNSUPPORTED ->
                    new HttpError(403, rejection.reason());
                case MASA_FAILED, CA_FAILED, BUSY, MASA_SILENT -> HttpError.unavailable(rejection.reason());
            };
        }
    }
}
