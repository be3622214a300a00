package org.vouchsafe.registrar.admin;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.sztp.BootImage;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.OnboardingInformation;
import org.vouchsafe.sztp.RedirectInformation;

/** Parses SZTP conveyed information from the body of an admin API request. */
final class StagingBody {
    private static final int MOST_URLS = 16;
    private static final int MAX_TEXT = 2048;

    private StagingBody() {}

    static ConveyedInformation read(Fields body) {
        OnboardingInformation.Handling handling =
                body.choice("configuration-handling", OnboardingInformation.Handling.MERGE);
        OnboardingInformation onboarding = new OnboardingInformation(
                image(body),
                body.parsed("pre-script", Bytes::fromBase64),
                body.parsed("configuration", Bytes::fromBase64)
                        .map(file -> new OnboardingInformation.Configuration(handling, file)),
                body.parsed("post-script", Bytes::fromBase64));
        List<Cert> anchor = body.certificates("redirect-ca");
        List<RedirectInformation.Server> servers =
                urls(body, "redirect", url -> RedirectInformation.Server.at(url, anchor));
        boolean onboards = onboarding.bootImage().isPresent()
                || onboarding.files().findAny().isPresent();
        if (onboards == !servers.isEmpty()) {
            throw new MalformedException(
                    onboards
                            ? "a redirect cannot be combined with a configuration, script or boot image"
                            : "give a configuration, a script, a boot image or a redirect");
        } else if (!anchor.isEmpty()
                && (onboards
                        || anchor.size() > PathBuilder.MAX_CARRIED
                        || anchor.stream().noneMatch(ca -> ca.isSignedBy(ca)))) {
            throw body.fault(
                    "redirect-ca",
                    "can only be used with redirect, and has to contain the other server's root CA certificate and any intermediate CA certificates");
        }
        return onboards ? onboarding : new RedirectInformation(servers);
    }

    private static Optional<BootImage> image(Fields body) {
        BootImage image = new BootImage(
                body.parsed("os-name", StagingBody::line),
                body.parsed("os-version", StagingBody::line),
                urls(body, "image", BootImage::uri),
                body.parsed("image-sha256", BootImage::hash));
        return Optional.of(image)
                .filter(given -> given.osName().isPresent()
                        || given.osVersion().isPresent()
                        || !given.downloadUris().isEmpty());
    }

    private static <T> List<T> urls(Fields body, String key, Function<String, T> parser) {
        List<T> urls = body.list(key, text -> parser.apply(line(text)));
        if (urls.size() > MOST_URLS) {
            throw body.fault(key, "has more than " + MOST_URLS + " entries");
        }
        return urls.stream().distinct().toList();
    }

    private static String line(String text) {
        if (text.isBlank() || text.length() > MAX_TEXT || !SafeText.of(text).equals(text)) {
            throw new MalformedException("has to be 1 to " + MAX_TEXT + " visible characters");
        }
        return text;
    }
}
