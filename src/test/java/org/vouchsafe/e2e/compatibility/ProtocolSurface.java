package org.vouchsafe.e2e.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import java.lang.reflect.Field;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.testing.ApiRoutes;

/** The routes that no OpenAPI document describes, and the metrics. */
final class ProtocolSurface {
    /** RESTCONF's routes in the code are patterns, so its resources are named here. */
    private static final List<String> RESTCONF = List.of(
            "/.well-known/host-meta",
            "/restconf",
            "/restconf/data",
            "/restconf/data/ietf-incident:incidents",
            "/restconf/data/ietf-restconf-monitoring:restconf-state",
            "/restconf/data/ietf-yang-library:modules-state",
            "/restconf/data/ietf-yang-library:yang-library",
            "/restconf/ds/ietf-datastores:operational",
            "/restconf/operations",
            "/restconf/yang-library-version");

    private static final Pattern SAMPLE = Pattern.compile("(?m)^(vouchsafe_\\w+)(?:\\{(.*)})? ");
    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"[^\"]*\"");

    private ProtocolSurface() {}

    static Facts routes(Testbed testbed) throws ReflectiveOperationException {
        Facts facts = new Facts();
        LiveServer masa = LiveServer.masa(testbed);
        http(facts, "masa", masa, Masa.class);
        http(facts, "registrar", LiveServer.registrar(testbed), Registrar.class);
        // This brings the tree up to date, so that it has a first leaf.
        masa.get("/api/v1/log/checkpoint");
        Stream.of("/log/consistency?from=1&to=1", "/api/v1/devices.csv", "/api/v1/vouchers.csv")
                .forEach(target -> reply(facts, "masa GET " + target, masa.get(target)));
        String voucher = masa.get("/api/v1/vouchers/1").json().path("voucher").asText();
        reply(
                facts,
                "masa POST /log/inclusion",
                masa.send(
                        "POST", "/log/inclusion", Map.of(), Base64.getDecoder().decode(voucher)));
        coap(facts);
        return facts;
    }

    /** A counter shows only once it has counted. */
    static Facts metrics(Testbed testbed) {
        Facts facts = new Facts();
        Map.of("masa", LiveServer.masa(testbed), "registrar", LiveServer.registrar(testbed))
                .forEach((role, server) -> SAMPLE.matcher(server.get("/metrics").text())
                        .results()
                        .forEach(sample -> {
                            String metric = role + " " + sample.group(1);
                            facts.offers(metric, "is a metric");
                            LABEL.matcher(Objects.toString(sample.group(2), ""))
                                    .results()
                                    .forEach(label -> facts.offers(metric, "has the label " + label.group(1)));
                        }));
        return facts;
    }

    /** A route counts if the code declares it and the server answers there. The console's pages are for people. */
    private static void http(Facts facts, String role, LiveServer server, Class<?> module) {
        for (String route : ApiRoutes.outsideTheApi(module, Gate.class)) {
            String[] words = route.split(" ", 2);
            if (!route.contains("{") && !route.contains("/console/")) {
                LiveServer.Reply reply = server.send(words[0], words[1], Map.of(), new byte[0]);
                if (reply.status() != 404 && reply.status() != 405) {
                    facts.offers(role + " " + route, "is served");
                    reply(facts, role + " " + route, reply);
                }
            }
        }
        for (String path : RESTCONF) {
            for (String type : List.of("application/yang-data+json", "application/yang-data+xml")) {
                reply(facts, role + " GET " + path, server.send("GET", path, Map.of("Accept", type), new byte[0]));
            }
        }
    }

    private static void reply(Facts facts, String route, LiveServer.Reply reply) {
        if (reply.status() != 200) {
            return;
        }
        facts.offers(route, "gives " + reply.mediaType());
        if (reply.mediaType().endsWith("json")) {
            members(facts, route, "", reply.json());
        } else if (reply.mediaType().equals("text/csv")) {
            String[] columns = reply.text().lines().findFirst().orElseThrow().split(",", -1);
            for (int i = 0; i < columns.length; i++) {
                facts.offers(route, "gives column " + (i + 1) + " as " + columns[i]);
            }
        }
    }

    /** Two levels are told. What lies deeper, or in a list, depends on the server's state. */
    private static void members(Facts facts, String route, String above, JsonNode object) {
        object.properties().forEach(member -> {
            String name = above + member.getKey();
            facts.offers(
                    route,
                    "gives " + name + " as "
                            + member.getValue().getNodeType().name().toLowerCase(Locale.ROOT));
            if (above.isEmpty()) {
                members(facts, route, name + ".", member.getValue());
            }
        });
    }

    private static void coap(Facts facts) throws ReflectiveOperationException {
        for (Object resource : Class.forName("org.vouchsafe.registrar.coaps.CoapsResources$Resource")
                .getEnumConstants()) {
            String route = "registrar CoAP " + field(resource, "method") + " /" + field(resource, "path");
            facts.offers(route, "is served");
            if (!field(resource, "abbreviation").equals("-1")) {
                facts.offers(route, "has the abbreviation " + field(resource, "abbreviation"));
            }
            for (String attribute : field(resource, "attributes").split(";", -1)) {
                String[] parts = attribute.replace("\"", "").split("[= ]", -1);
                Stream.of(parts).skip(1).forEach(value -> facts.offers(route, "announces " + parts[0] + " " + value));
            }
        }
    }

    private static String field(Object holder, String name) throws ReflectiveOperationException {
        Field field = holder.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field.get(holder).toString();
    }
}
