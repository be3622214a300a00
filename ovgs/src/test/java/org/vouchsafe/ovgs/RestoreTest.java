package org.vouchsafe.ovgs;

import static io.grpc.Status.Code.ALREADY_EXISTS;
import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.ovgs.Client.refused;
import static org.vouchsafe.ovgs.Site.json;
import static ovgs.v1.UserRole.USER_ROLE_ASSIGNER;

import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.backup.FolderContents;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.Backup;
import org.vouchsafe.testing.Postgres;

@DisplayName("A backup")
class RestoreTest {
    @Test
    void takesTheGroupsToTwoNodesOnPostgresqlAndGivesALesserRoleNothingWhereOvgsIsOff(@TempDir Path folder)
            throws IOException {
        Optional<String> database = Optional.of(Postgres.get().newDatabase());
        Site site = Site.shared();
        Tenant acme = Tenant.at(site);
        Tenant partner = Tenant.at(site);
        String g = acme.group(acme.root());
        String serial = acme.buyInto(g);
        String cert = acme.certificate(g);
        Client guest = partner.account();
        acme.admin().delegate(g, partner.root());
        acme.admin().addRole(guest, g, USER_ROLE_ASSIGNER);
        restoreToTwoFolders(site, folder, database);

        try (Site one = new Site(folder.resolve("one"), Site.ON, site.clock, database);
                Site two = new Site(folder.resolve("two"), Site.ON, site.clock, database)) {
            assertThat(acme.admin().at(one).group(g)).isEqualTo(acme.admin().group(g));
            assertThat(acme.admin().at(two).components(acme.root()))
                    .isEqualTo(acme.admin().components(acme.root()));
            assertThat(guest.at(two).components(g)).hasSize(1);
            assertThat(one.admin.at("groups", acme.name()).get())
                    .isEqualTo(site.admin.at("groups", acme.name()).get());
            assertThat(guest.at(one).rolesOf(guest)).containsOnlyKeys(g);
            assertThat(two.verified(guest.at(two).order(serial, cert)).serialNumber())
                    .isEqualTo(serial);
            refused(FAILED_PRECONDITION, g, () -> acme.admin().at(one).undelegate(g, partner.root()));
            for (String change : List.of("resale", "role")) {
                Overtaking.check(Tenant.at(one), two, change);
            }
            List<CompletableFuture<String>> rivals = Stream.of(one, two, one, two)
                    .map(node -> CompletableFuture.supplyAsync(
                            () -> acme.admin().at(node).createGroup(g, "once"), task -> new Thread(task).start()))
                    .toList();
            assertThat(rivals.stream()
                            .map(rival -> rival.handle((id, failure) ->
                                            failure == null ? Status.OK : Status.fromThrowable(failure))
                                    .join()
                                    .getCode()))
                    .containsExactlyInAnyOrder(Status.Code.OK, ALREADY_EXISTS, ALREADY_EXISTS, ALREADY_EXISTS);
        }

        try (Site off = new Site(folder.resolve("one"), "{}", site.clock, database)) {
            assertThat(off.masa.otherAddresses()).isEmpty();
            assertThat(off.signIn(guest).status()).isEqualTo(403);
            assertThatThrownBy(() -> off.api(guest).at("orders").send("POST", json("devices", List.of(serial))))
                    .hasMessageContaining("valid only for OVGS");
            off.alter(serial, "transfer", "to", partner.name());
            assertThat(JsonMembers.objects(off.admin.at("groups", acme.name()).get(), "items"))
                    .allMatch(group -> JsonMembers.text(group, "devices").equals("0"));
        }
    }

    private static void restoreToTwoFolders(Site site, Path folder, Optional<String> database) throws IOException {
        Backup backup = new Backup(folder.resolve("backup.zip"));
        backup.create(FolderContents.of(site.folder, Masa.SETTINGS, site.admin), site.admin);
        try (Home home = Home.take(folder.resolve("one"))) {
            backup.restore(home, database, Masa.SCHEMA, sql -> {});
        }
        try (Stream<Path> files = Files.walk(folder.resolve("one"))) {
            for (Path file : files.toList()) {
                Files.copy(
                        file,
                        folder.resolve("two").resolve(folder.resolve("one").relativize(file)),
                        StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
    }
}
