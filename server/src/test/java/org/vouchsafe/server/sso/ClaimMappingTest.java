package org.vouchsafe.server.sso;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.settings.Fields;

class ClaimMappingTest {
    private static final String CLIENT = "'issuer': 'https://id.invalid', 'client-id': 'masa'";

    @ParameterizedTest(name = "{0} gives {1}: {2}")
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ""                                                   | 'groups': ['admin'], 'role': 'admin', 'owner': 'acme' | has no role
            'roles': {'admin': 'a'}                              | 'groups': 'a'                       | admin
            'roles': {'admin': 'a'}                              | 'groups': ['A', 'aa', {'a': 'a'}]   | has no role
            'roles': {'auditor': 'r', 'sales': 's'}              | 'groups': ['r', 's']                | sales
            'roles': {'admin': 'a'}, 'role-claim': 'realm.roles' | 'realm': {'roles': ['a']}           | admin
            'roles': {'admin': 'a'}, 'role-claim': 'x.example/r' | 'x.example/r': ['a']                | admin
            'roles': {'admin': 'a'}, 'role-claim': 'c.x.y.roles' | 'c': {'x.y': {'roles': ['a']}}      | admin
            'roles': {'admin': 'a@b'}, 'role-claim': 'email'     | 'email': 'a@b', 'email_verified': true  | admin
            'roles': {'admin': 'a@b'}, 'role-claim': 'email'     | 'email': 'a@b', 'email_verified': false | has no role
            'roles': {'admin': 'a@b'}, 'role-claim': 'email'     | 'email': 'a@b'                      | has no role
            'owner-claim': 'org'                                 | 'org': 'acme'                       | owner acme
            'owner-claim': 'org'                                 | 'org': ''                           | has no role
            'owner-claim': 'org'                                 | 'org': ['acme', 'globex']           | several owners
            'owner-claim': 'org', 'roles': {'auditor': 'r'}      | 'org': 'acme', 'groups': 'r'        | auditor
            'owner-claim': 'org', 'roles': {'owner': 'buyers'}   | 'org': 'acme', 'groups': 'buyers'   | owner acme
            'owner-claim': 'org', 'roles': {'owner': 'buyers'}   | 'org': 'acme'                       | has no role
            'owner-claim': 'org', 'roles': {'owner': []}         | 'org': 'acme'                       | has no role
            'owner-claim': 'org', 'owners': {'acme': [7, 'x']}   | 'org': [7, 'x', 'globex']           | owner acme
            'owner-claim': 'org', 'owners': {'acme': 7}          | 'org': 'acme'                       | has no role
            'owner-claim': 'org', 'owners': {}                   | 'org': 'acme'                       | has no role
            'owner-claim': 'org', 'owners': {'a': 1, 'b': 2}     | 'org': [1, 2]                       | several owners
            """)
    void rights(String settings, String claims, String outcome) {
        ClaimMapping mapping = read(settings, true).mapping();
        Claims stored =
                Claims.read(new Claims(object(claims)).only(mapping.deciding()).json());
        try {
            Caller caller = mapping.callerOf("sso:kim", stored);
            assertThat(Values.word(caller.role())
                            + caller.owner().map(owner -> " " + owner).orElse(""))
                    .isEqualTo(outcome);
        } catch (HttpError refused) {
            assertThat(outcome).isIn("has no role", "several owners");
            assertThat(refused).hasMessageContaining(outcome);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ""                   | 'sub': '1', 'preferred_username': 'k', 'email': 'k@a'                          | k@a
            ""                   | 'sub': '1', 'preferred_username': 'k', 'email': 'k@a', 'email_verified': false | k
            ""                   | 'sub': '1', 'email': ' '                                                       | 1
            'name-claim': 'name' | 'name': 'Kim Ødegård', 'email': 'k@a'                                          | Kim Ødegård
            """)
    void names(String settings, String claims, String label) {
        assertThat(read(settings, true).mapping().labelOf(new Claims(object(claims))))
                .isEqualTo(label);
    }

    @Test
    void aNameIsOneVisibleLineOfBoundedLength() {
        assertThat(People.wishedName(" a\n\u00a0 b\u202e")).isEqualTo("sso:a b\\u202e");
        assertThat(People.wishedName("a".repeat(99) + " b")).isEqualTo("sso:" + "a".repeat(99));
        assertThat(People.wishedName("😀".repeat(500))).isEqualTo("sso:" + "😀".repeat(100));
    }

    @Test
    void userinfoVouchesForNoAddressButItsOwn() {
        Claims userinfo = new Claims(object("'email': 'own@a', 'email_verified': true"));

        assertThat(new Claims(object("'email': 'boss@a'")).addedTo(userinfo).vouchedFor("email"))
                .isEmpty();
        assertThat(new Claims(object("")).addedTo(userinfo).vouchedFor("email")).containsExactly("own@a");
    }

    @ParameterizedTest(name = "{0}: {2}")
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'issuer': 'http://id.invalid'                     | true  | unless the provider is on loopback
            'issuer': 'https://id.invalid/.well-known/openid' | true  | issuer URL only
            'client-id': ' '                                  | true  | client-id: is empty
            'scopes': 'openid email'                          | true  | a list of words
            'session': '9h'                                   | true  | at most 8h
            'roles': {'admins': 'a'}                          | true  | roles.admins: is not known
            'owner-claim': 'org', 'roles': {'ovgs': 'a'}      | true  | roles.ovgs: is not known
            'owner-claim': 'org', 'roles': {'ovgs-user': 'a'} | true  | roles.ovgs-user: is not known
            'roles': {'owner': 'a'}                           | true  | owner-claim: is missing
            'owners': {'acme': 'a'}                           | true  | owner-claim: is missing
            'owner-claim': 'org', 'owners': {'A B': 'a'}      | true  | is not a valid name
            'roles': {'owner': 'a'}                           | false | roles.owner: is not known
            'owner-claim': 'org'                              | false | owner-claim: is not known
            """)
    void faultySettings(String settings, boolean hasOwners, String fault) {
        assertThatThrownBy(() -> read(settings, hasOwners))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(fault);
    }

    @Test
    void aProviderWithTlsCannotSendTheServerToPlainHttp() {
        assertThat(read("", true).trusts(URI.create("http://127.0.0.1/token"))).isFalse();
        assertThat(read("'issuer': 'http://[::1]:8080'", true).trusts(URI.create("http://localhost/token")))
                .isTrue();
    }

    private static OidcSettings read(String settings, boolean hasOwners) {
        Map<Item, Item> all = new LinkedHashMap<>(object(CLIENT).map());
        all.putAll(object(settings).map());
        Fields section = Fields.of(new Item.Members(all));
        OidcSettings read = OidcSettings.read(section, () -> "", hasOwners);
        section.refuseUnknown();
        return read;
    }

    private static Item.Members object(String members) {
        return Json.read(Bytes.utf8("{" + members.replace('\'', '"') + "}")).asMembers("an object");
    }
}
