# shellcheck shell=bash disable=SC2154,SC2034
# Part of src/test/packages: installs the Debian package, runs both units' commands, upgrades it, and purges it.

# Starts what the unit $1 would, as its user, with more arguments.
serve_unit() {
  local unit=/lib/systemd/system/$1 user command
  user=$(sed -n 's/^User=//p' "$unit")
  read -ra command < <(sed -n 's/^ExecStart=//p' "$unit")
  serve env -C / MASA_JAVA_OPTS=-XX:TieredStopAtLevel=1 setpriv --reuid "$user" --regid "$user" --clear-groups --no-new-privs \
    "${command[@]}" "${@:2}"
}

test_deb() {
  step 'the Debian package'
  local keys
  installed=yes
  expect '' dpkg --install "$deb"
  expect '' test -s /usr/share/vouchsafe/THIRD-PARTY-NOTICES.txt -a -s /usr/share/vouchsafe/sbom.cdx.json
  [ -z "$(find /etc/systemd -name 'vouchsafe*')" ] || fail 'installing enabled a service'
  expect '' systemd-analyze verify /lib/systemd/system/vouchsafe-{masa,registrar}.service

  serve_unit vouchsafe-masa.service
  expect '' curl --silent --fail --noproxy '*' --cacert /var/lib/vouchsafe/masa-ca.pem "$url/readyz"
  install -m 644 /var/lib/vouchsafe/masa-ca.pem /etc/vouchsafe
  serve_unit vouchsafe-registrar.service --masa-ca /etc/vouchsafe/masa-ca.pem
  ! runuser -u vouchsafe-registrar -- test -r /var/lib/vouchsafe/keys/root.pem || fail "the registrar can read the MASA's root key"
  stop_servers
  keys=$(find /etc/vouchsafe /var/lib/vouchsafe{,-registrar} -type f -exec sha256sum {} +)

  expect '' dpkg --install "$deb"
  expect "Vouchsafe $version" /usr/bin/masa --version
  expect '' dpkg --remove vouchsafe
  expect '/var/lib/vouchsafe was kept' dpkg --purge vouchsafe
  [ ! -L /usr/bin/masa ] && [ ! -e /usr/share/vouchsafe ] || fail 'purging left the program'
  sha256sum --check --quiet <<<"$keys" || fail 'upgrading or purging changed the data'
  expect 'vouchsafe 700' stat -c '%U %a' /var/lib/vouchsafe
}
