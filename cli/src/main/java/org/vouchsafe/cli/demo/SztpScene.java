package org.vouchsafe.cli.demo;

import java.util.List;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.pledge.BootstrapSource;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.pledge.SztpDevice;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sheets.Csv;
import org.vouchsafe.sztp.DhcpOption;
import org.vouchsafe.sztp.RedirectInformation;

/** A router goes from its sale to VLAN sub-interfaces, with nobody at its console. */
final class SztpScene {
    private static final String TEMPLATE = """
            {"ietf-interfaces:interfaces": {"interface": [
              {"name": "eth0", "type": "iana-if-type:ethernetCsmacd", "description": "{{site:text}}"},
              {"name": "eth0.{{vlan}}", "type": "iana-if-type:l2vlan",
               "ietf-if-extensions:parent-interface": "eth0",
               "ietf-if-extensions:encapsulation": {"ietf-if-vlan-encapsulation:dot1q-vlan": {
                 "outer-tag": {"tag-type": "ieee802-dot1q-types:c-vlan", "vlan-id": {{vlan}}}}},
               "ietf-ip:ipv4": {"address": [{"ip": "{{address}}", "prefix-length": 24}]}},
              {"name": "eth0.99", "type": "iana-if-type:l2vlan",
               "ietf-if-extensions:parent-interface": "eth0",
               "ietf-if-extensions:encapsulation": {"ietf-if-vlan-encapsulation:dot1q-vlan": {
                 "outer-tag": {"tag-type": "ieee802-dot1q-types:c-vlan", "vlan-id": 99}}}}
            ]}}
            """;

    private SztpScene() {}

    static void play(Stage stage) {
        stage.scene("Zero-touch provisioning of a router, by SZTP");
        Pledge device = stage.testbed()
                .pledge()
                .observer(sentence -> stage.say("router", sentence))
                .build();
        String serial = device.serialNumber();
        stage.testbed().sell(device.idevid().certificate());
        stage.say("sales", "sold " + serial + " to acme");

        Item.Members ordered = stage.masa()
                .at("orders")
                .send("POST", new JsonBuilder().put("owner", "acme").put("devices", List.of(serial)));
        String voucher =
                JsonMembers.text(JsonMembers.objects(ordered, "results").get(0), "voucher");
        stage.registrar().at("vouchers").send("POST", new JsonBuilder().put("vouchers", List.of(voucher)));
        stage.say("acme", "ordered its voucher, and loaded that into the registrar");

        String values = Csv.row(List.of("serial-number", "site", "vlan", "address"))
                + Csv.row(List.of(serial, "Uplink, north branch", "10", "192.0.2.1"));
        stage.registrar()
                .at("staged")
                .send(
                        "POST",
                        new JsonBuilder()
                                .put("configuration", Bytes.utf8(TEMPLATE))
                                .put("values", Bytes.utf8(values)));
        stage.say("acme", "staged it from a template, with VLAN 10 and 192.0.2.1 from its row of values");

        Bytes option = DhcpOption.write(List.of(
                RedirectInformation.Server.at(stage.testbed().registrarUrl().toString(), List.of())));
        stage.say("DHCP", "option 143 points to " + stage.testbed().registrarUrl());
        SztpDevice router = device.sztp().ports(List.of("eth0", "eth1")).build();
        router.bootstrap(BootstrapSource.dhcp(option));
        router.router().summary().forEach(line -> stage.say("router", line));
        stage.conclude(device);
    }
}
