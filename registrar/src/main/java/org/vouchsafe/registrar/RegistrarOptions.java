package org.vouchsafe.registrar;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.server.ServeOptions;

/**
 * The registrar's command-line options beyond {@link ServeOptions}. They override the settings file.
 *
 * @param masaUrl for the default manufacturer
 * @param masaCas for the default manufacturer, to trust from now on
 */
public record RegistrarOptions(
        Optional<String> masaUrl, List<Cert> masaCas, Optional<String> admit, Optional<Integer> coapsPort) {
    public static final RegistrarOptions NONE =
            new RegistrarOptions(Optional.empty(), List.of(), Optional.empty(), Optional.empty());
}
