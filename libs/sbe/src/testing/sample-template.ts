/** An invented template with one of everything that the library reads. */
export const SAMPLE_TEMPLATE = `<?xml version="1.0" encoding="UTF-8"?>
<sbe:messageSchema xmlns:sbe="http://fixprotocol.io/2016/sbe" package="sample" id="7" version="3" byteOrder="littleEndian">
  <types>
    <composite name="messageHeader">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="templateId" primitiveType="uint16"/>
      <type name="schemaId" primitiveType="uint16"/>
      <type name="version" primitiveType="uint16"/>
    </composite>
    <composite name="groupSizeEncoding">
      <type name="blockLength" primitiveType="uint8"/>
      <type name="numInGroup" primitiveType="uint8"/>
    </composite>
    <composite name="groupSizeEncoding16">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="numInGroup" primitiveType="uint8"/>
    </composite>
    <type name="Id" primitiveType="uint64" presence="optional"/>
    <type name="Price" primitiveType="int64" presence="optional"/>
    <type name="Time" primitiveType="uint32" presence="optional" nullValue="0"/>
    <type name="Label" primitiveType="char" length="6"/>
    <type name="Story" primitiveType="char" length="300"/>
    <enum name="Side" encodingType="uint8">
      <validValue name="Buy">1</validValue>
      <validValue name="Sell">2</validValue>
    </enum>
    <enum name="Grade" encodingType="char">
      <validValue name="Good">G</validValue>
    </enum>
    <set name="Marks" encodingType="uint8">
      <choice name="Urgent">0</choice>
    </set>
  </types>
  <sbe:message name="Quote" id="1">
    <field id="1" name="id" type="Id"/>
    <field id="2" name="side" type="Side"/>
    <field id="3" name="grade" type="Grade"/>
    <field id="4" name="marks" type="Marks" presence="optional"/>
    <field id="5" name="label" type="Label"/>
    <field id="6" name="time" type="Time" sinceVersion="2"/>
    <group id="7" name="Levels">
      <field id="1" name="price" type="Price"/>
      <field id="2" name="step" type="int16" presence="optional" sinceVersion="2"/>
    </group>
    <group id="8" name="Notes" dimensionType="groupSizeEncoding16" sinceVersion="3">
      <field id="1" name="story" type="Story"/>
    </group>
  </sbe:message>
  <sbe:message name="Padded" id="2" blockLength="8" sinceVersion="2">
    <field id="1" name="plain" type="uint8"/>
    <field id="2" name="aligned" type="int16" offset="4"/>
    <group id="3" name="Unused"/>
  </sbe:message>
</sbe:messageSchema>
`;

export function hex(text: string): Buffer {
  return Buffer.from(text.replaceAll(/\s/g, ''), 'hex');
}

/** A frame of the sample's Quote, from its block and groups in hexadecimal. */
export function quoteFrame(version: number, block: string, groups = ''): Buffer {
  const frame = Buffer.concat([hex('0000 0000 0100 0700 0000'), hex(block), hex(groups)]);
  frame.writeUInt16LE(frame.length, 0);
  frame.writeUInt16LE(hex(block).length, 2);
  frame.writeUInt16LE(version, 8);
  return frame;
}
