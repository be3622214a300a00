package org.vouchsafe.server.settings;

import org.vouchsafe.server.json.JsonBuilder;

/** The value in force of one setting, and where it came from: a file and line, the command line, the API or "default". */
public record Setting(String key, String value, String origin) {
    public JsonBuilder view() {
        return new JsonBuilder().put("key", key).put("value", value).put("origin", origin);
    }
}
