package org.vouchsafe.notices;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.vouchsafe.notices.Component.Licence;

/** The notices as plain text: a list of components, then each distinct text once. */
final class Notices {
    static final String FILE = "THIRD-PARTY-NOTICES.txt";
    private static final String RULE = "=".repeat(100) + "\n";

    private Notices() {}

    static String of(String introduction, Collection<Component> components) {
        StringBuilder out = new StringBuilder(RULE + introduction + RULE);
        Map<String, List<String>> placesByText = new LinkedHashMap<>();
        for (Component component : components) {
            out.append('\n').append(component.title()).append('\n');
            component.file().ifPresent(file -> out.append("  File: " + file.path() + "\n"));
            for (Licence licence : component.licences()) {
                out.append("  Licence: " + licence.name()
                        + licence.url().map(url -> ", " + url).orElse("") + "\n");
            }
            component.texts().forEach((place, text) -> {
                out.append("  Text below: " + place + "\n");
                placesByText
                        .computeIfAbsent(text.replace("\r\n", "\n").stripTrailing(), first -> new ArrayList<>())
                        .add(component.title() + ": " + place + "\n");
            });
        }
        placesByText.forEach((text, places) -> out.append("\n" + RULE + String.join("", places) + RULE + text + "\n"));
        return out.toString();
    }
}
