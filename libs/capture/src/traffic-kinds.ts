const ETHER_TYPES = new Map([
  [0x0806, 'ARP'],
  [0x86dd, 'IPv6'],
  [0x8809, 'LACP'],
  [0x8847, 'MPLS'],
  [0x88cc, 'LLDP'],
  [0x88f7, 'PTP'],
]);
const IP_PROTOCOLS = new Map([
  [1, 'ICMP'],
  [2, 'IGMP'],
  [6, 'TCP'],
  [47, 'GRE of another kind'],
  [89, 'OSPF'],
  [103, 'PIM'],
  [112, 'VRRP'],
]);
/** A lower value is a length, or a link layer that has no EtherType. */
const FIRST_ETHER_TYPE = 0x0600;

export function etherTypeName(type: number): string {
  if (type < FIRST_ETHER_TYPE) return 'not IPv4';
  return ETHER_TYPES.get(type) ?? `EtherType 0x${type.toString(16).padStart(4, '0')}`;
}

export function ipProtocolName(protocol: number): string {
  return IP_PROTOCOLS.get(protocol) ?? `IP protocol ${protocol}`;
}
