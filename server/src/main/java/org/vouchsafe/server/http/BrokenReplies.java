package org.vouchsafe.server.http;

import jakarta.ws.rs.ext.WriterInterceptor;
import jakarta.ws.rs.ext.WriterInterceptorContext;
import java.io.IOException;
import org.glassfish.jersey.server.spi.ContainerResponseWriter;

/**
 * When a streamed response fails midway, Jersey ends it as if it were complete. This reports the failure to the
 * transport instead.
 */
final class BrokenReplies implements WriterInterceptor {
    /** The request property that holds the transport. */
    static final String TRANSPORT = BrokenReplies.class.getName();

    /** Delivers a response, either over the network or within this process. */
    interface Transport extends ContainerResponseWriter {
        boolean hasBegun();
    }

    @Override
    public void aroundWriteTo(WriterInterceptorContext context) throws IOException {
        try {
            context.proceed();
        } catch (IOException | RuntimeException e) {
            if (context.getProperty(TRANSPORT) instanceof Transport transport && transport.hasBegun()) {
                transport.failure(e);
            }
            throw e;
        }
    }
}
