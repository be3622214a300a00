package org.vouchsafe.masa.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ws.rs.core.Response;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;

/** What others need in order to trust this MASA. */
final class DownloadScreen {
    private DownloadScreen() {}

    static Screen screen() {
        return new Screen(
                        "downloads",
                        "Downloads",
                        request -> new JsonBuilder()
                                .put("trust", request.api("trust-anchors").get()))
                .inMenuOf(Role.values())
                .offering("file", DownloadScreen::download);
    }

    private static Response download(ScreenRequest request) {
        String name = request.required("name");
        String content = TrustFiles.of(request.api("trust-anchors").get()).get(name);
        if (content == null) {
            throw new HttpError(404, "there is no file " + SafeText.quoted(name));
        }
        return Replies.download(
                content.getBytes(UTF_8),
                name.endsWith(".pem") ? "application/x-pem-file" : "text/plain; charset=utf-8",
                name);
    }
}
