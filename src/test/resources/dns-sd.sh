#!/bin/sh
# Two pledges announce themselves, and an agent collects from whoever it finds. Usage: dns-sd.sh IP MASA
set -eu
ip=$1 masa=$2
[ "$("$ip" -o link show up | wc -l)" = 0 ] || { echo "this needs a new network namespace" >&2; exit 2; }
"$ip" link set lo up multicast on
"$ip" route add 224.0.0.0/4 dev lo
export MASA_JAVA_OPTS='-XX:TieredStopAtLevel=1 -XX:+UseSerialGC'

pledges=
for serial in SN-1 SN-2; do
  timeout 100 "$masa" pledge listen --idevid "$serial.pem" --masa-ca ca.pem >"$serial.out" &
  pledges="$pledges $!"
done
trap 'kill $pledges; wait' EXIT
until grep -q listening SN-1.out && grep -q listening SN-2.out; do
  for pledge in $pledges; do kill -0 "$pledge"; done
  sleep 1
done
"$masa" agent collect --identity . --dir work --discover 127.0.0.1
