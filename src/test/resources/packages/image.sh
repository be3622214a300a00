# shellcheck shell=bash disable=SC2154
# Part of src/test/packages: runs the container image in a chroot, with the user, environment and entry point that it declares.

blob() {
  echo "$work/oci/blobs/${1/://}"
}

unpack_image() {
  local manifest layer
  mkdir "$work/oci" "$root"
  tar -xf "$image" -C "$work/oci"
  manifest=$(blob "$(jq -r '.manifests[0].digest' "$work/oci/index.json")")
  config=$(blob "$(jq -r .config.digest "$manifest")")
  for layer in $(jq -r '.layers[].digest' "$manifest"); do
    tar -xzf "$(blob "$layer")" -C "$root" --numeric-owner --warning=no-unknown-keyword
  done
  mkdir "$root/proc" "$root/dev"
  touch "$root"/dev/{null,random,urandom}
}

# The mounts are what a container engine would add. They are in a namespace of their own, and end with the command.
# shellcheck disable=SC2016
enter='root=$1 && shift && mount -t proc proc "$root/proc" &&
  for name in null random urandom; do mount --bind "/dev/$name" "$root/dev/$name" || exit; done && exec "$@"'

# Windows-1252 has the letter S with a caron where Latin-1 has none.
write_sheets() {
  printf 'serial-number\r\nSN-\x8a\xe9\r\n' >"$1/Verkäufe.csv"
  python3 - "$1/sales.xlsx" <<'PYTHON'
import sys, zipfile
base = "http://schemas.openxmlformats.org/"
main, rel = base + "spreadsheetml/2006/main", base + "officeDocument/2006/relationships"
types = "".join(f'<Override PartName="/xl/{part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
                for part, kind in [("workbook", "sheet.main"), ("styles", "styles")])
rows = "".join(f'<row r="{n}"><c r="A{n}" t="inlineStr"><is><t>{text}</t></is></c></row>'
               for n, text in enumerate(["serial-number", "SN-EXCEL"], 1))
with zipfile.ZipFile(sys.argv[1], "w") as book:
    book.writestr("[Content_Types].xml", f'<Types xmlns="{base}package/2006/content-types">{types}</Types>')
    book.writestr("xl/styles.xml", f'<styleSheet xmlns="{main}"><cellXfs><xf numFmtId="0"/></cellXfs></styleSheet>')
    book.writestr("xl/workbook.xml",
                  f'<workbook xmlns="{main}" xmlns:r="{rel}"><sheets><sheet name="Sales" sheetId="1" r:id="a"/></sheets></workbook>')
    book.writestr("xl/_rels/workbook.xml.rels", f'<Relationships xmlns="{base}package/2006/relationships">'
                  f'<Relationship Id="a" Type="{rel}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>')
    book.writestr("xl/worksheets/sheet1.xml", f'<worksheet xmlns="{main}"><sheetData>{rows}</sheetData></worksheet>')
PYTHON
  chmod 644 "$1"/*.{csv,xlsx}
}

test_image() {
  step 'the image, in a chroot'
  local root=$work/root config environment masa sbom
  unpack_image
  expect '"Volumes":{"/data":{}}' jq -c .config "$config"
  expect '10001:10001 700' stat -c '%u:%g %a' "$root/data"
  mapfile -t environment < <(jq -r '.config.Env[]' "$config")
  masa=(unshare --mount sh -c "$enter" sh "$root" env -i "${environment[@]}" JAVA_TOOL_OPTIONS=-XX:TieredStopAtLevel=1
    "$(command -v chroot)" --userspec "$(jq -r .config.User "$config")" "$root" "$(jq -r '.config.Entrypoint[0]' "$config")")

  serve "${masa[@]}" serve --dir /data
  expect 10001 stat -c %u "/proc/${servers[0]}" "$root/data/keys/root.pem"
  grep -q libamazonCorrettoCryptoProvider "/proc/${servers[0]}/maps" || fail 'the native cryptography did not load in the image'
  expect '' "${masa[@]}" device mint SN-1 --dir /data --masa-uri "${url#https://}" --out /tmp/devices
  serve "${masa[@]}" registrar serve --dir /tmp/registrar --idevid-ca /data/test-idevid-ca.pem --masa-ca /data/masa-ca.pem --admit any
  expect '' "${masa[@]}" pledge onboard --registrar "$url" --masa-ca /data/voucher-ca.pem --idevid /tmp/devices/SN-1.pem --out /tmp/onboarded
  expect SN-1 openssl x509 -noout -subject -in "$root/tmp/onboarded/SN-1.ldevid.pem"

  write_sheets "$root/tmp"
  expect '' "${masa[@]}" owner add acme --domain-ca /tmp/onboarded/SN-1.domain-ca.pem --dir /data
  expect '' "${masa[@]}" device import /tmp/Verkäufe.csv --encoding windows-1252 --owner acme --dir /data
  expect '' "${masa[@]}" device import /tmp/sales.xlsx --owner acme --dir /data
  expect '' "${masa[@]}" backup /tmp/masa.zip --dir /data
  stop_servers
  python3 -m zipfile --extract "$root/tmp/masa.zip" "$work/backup"
  grep -q 'SN-Šé' "$work/backup/store.dump" && grep -q SN-EXCEL "$work/backup/store.dump" || fail 'the backup lacks an imported device'

  sbom=$root/opt/vouchsafe/sbom.cdx.json
  for name in openjdk libc6 bcprov-jdk18on; do
    expect '' jq -e --arg name $name 'any(.components[]; .name == $name)' "$sbom"
    expect '' grep -q "$name [0-9]" "$root/opt/vouchsafe/THIRD-PARTY-NOTICES.txt"
  done
  [[ $options != *' --demo '* ]] || "${masa[@]}" demo
}
