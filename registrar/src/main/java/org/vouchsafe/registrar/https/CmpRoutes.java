package org.vouchsafe.registrar.https;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.registrar.cmp.CmpResponder;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;

/** CMP over HTTP (RFC 9811). A refusal is a CMP message like any other, with the status 200. */
@Path("/.well-known/cmp")
public final class CmpRoutes {
    /** The message body determines the operation, so any of these labels accepts any message. */
    private static final String LABEL =
            "{label: initialization|certification|pkcs10|keyupdate|revocation|getcacerts|getcertreqtemplate}";

    private final CmpResponder responder;

    public CmpRoutes(CmpResponder responder) {
        this.responder = responder;
    }

    @POST
    public void bare(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        Incoming request = Incoming.of(context);
        if (!request.mediaType().equals(Message.MEDIA_TYPE)) {
            throw new HttpError(415, "Content-Type has to be " + Message.MEDIA_TYPE);
        }
        Message message = Message.parse(request.body(Message.MAX_BYTES));
        Outcomes.later(
                client,
                () -> responder
                        .answer(request.clientChain(), message)
                        .thenApply(reply -> Replies.of(reply.encoded(), Message.MEDIA_TYPE)));
    }

    @POST
    @Path(LABEL)
    public void labelled(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        bare(context, client);
    }

    /** The profile name in the path is ignored, because the device's manufacturer determines its profile. */
    @POST
    @Path("p/{name}")
    public void named(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        bare(context, client);
    }

    @POST
    @Path("p/{name}/" + LABEL)
    public void namedAndLabelled(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        bare(context, client);
    }
}
