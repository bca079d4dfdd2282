#!/bin/busybox sh
# shellcheck shell=dash
# The first process of the Linux guest of the `usb` suite. It runs /job with the host's files,
# read-only, as its root. The guest has no network device.
/bin/busybox --install -s /bin
modprobe -a virtio_pci 9pnet_virtio 9p vhci-hcd cdc-acm i2c-dev i2c-tiny-usb
modprobe i2c-stub chip_addr=0x64
ifconfig lo up

mount -t 9p -o ro,trans=virtio,cache=loose,msize=524288 files /root
for pair in proc:proc sysfs:sys devtmpfs:dev tmpfs:dev/shm tmpfs:run tmpfs:var/tmp tmpfs:etc/chromium; do
  mkdir -p "/root/${pair#*:}"
  mount -t "${pair%:*}" none "/root/${pair#*:}"
done

if chroot /root /bin/sh -c "$(cat /job)"; then
  echo "The guest's job passed."
else
  dmesg | tail -n 20
fi
poweroff -f
