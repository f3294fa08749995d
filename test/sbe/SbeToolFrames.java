import java.io.FileInputStream;
import java.util.*;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import uk.co.real_logic.sbe.PrimitiveType;
import uk.co.real_logic.sbe.ir.*;
import uk.co.real_logic.sbe.otf.*;
import uk.co.real_logic.sbe.xml.*;

/**
 * For each template file given, fills every message with seeded values where Real Logic's sbe-tool lays its fields
 * out, and has that tool's decoder read it. Prints one JSON line a message: the frame, and what the tool saw in it.
 */
public class SbeToolFrames extends AbstractTokenListener {
  static final int SAMPLES = 20;
  static final int HEADER = 10;
  static final Random random = new Random(1);

  public static void main(String[] files) throws Exception {
    ParserOptions options = ParserOptions.builder().suppressOutput(true).build();
    for (int file = 0; file < files.length; file++) {
      Ir ir = new IrGenerator().generate(XmlSchemaParser.parse(new FileInputStream(files[file]), options));
      for (List<Token> tokens : ir.messages()) {
        for (int sample = 0; sample < SAMPLES; sample++) System.out.println(line(file, ir, tokens, sample));
      }
    }
  }

  static String line(int file, Ir ir, List<Token> tokens, int sample) {
    Token message = tokens.get(0);
    UnsafeBuffer buffer = new UnsafeBuffer(new byte[8192]);
    // The first sample is all nulls, and the second has none.
    double nulls = sample == 0 ? 1 : sample == 1 ? 0 : 0.2;
    int end = fill(buffer, HEADER, message.encodedLength(), tokens.subList(1, tokens.size() - 1), nulls);
    int[] header = {end, message.encodedLength(), message.id(), ir.id(), ir.version()};
    for (int i = 0; i < header.length; i++) put(buffer, 2 * i, 2, header[i]);

    SbeToolFrames reader = new SbeToolFrames();
    int read = OtfMessageDecoder.decode(buffer, HEADER, ir.version(), message.encodedLength(), tokens, reader);
    if (read != end) throw new IllegalStateException(message.name() + ": wrote " + end + " bytes, read " + read);
    return String.format(
        "{\"file\":%d,\"frame\":\"%s\",\"message\":{\"templateId\":%d,\"name\":\"%s\",\"version\":%d,\"fields\":{%s}}}",
        file, HexFormat.of().formatHex(buffer.byteArray(), 0, end), message.id(), message.name(), ir.version(),
        reader.json).replace(",}", "}").replace(",]", "]");
  }

  static int fill(UnsafeBuffer buffer, int start, int blockLength, List<Token> tokens, double nulls) {
    int end = start + blockLength;
    for (int i = 0; i < tokens.size(); i += tokens.get(i).componentTokenCount()) {
      Token token = tokens.get(i), inner = tokens.get(i + 1);
      if (token.signal() == Signal.BEGIN_FIELD) {
        fillField(buffer, start + inner.offset(), inner, random.nextDouble() < nulls);
        continue;
      }
      int count = nulls == 0 || nulls == 1 ? 2 : random.nextInt(4);
      Token length = tokens.get(i + 2), number = tokens.get(i + 3);
      put(buffer, end + length.offset(), length.encodedLength(), token.encodedLength());
      put(buffer, end + number.offset(), number.encodedLength(), count);
      end += inner.encodedLength();
      List<Token> entry = tokens.subList(i + 1 + inner.componentTokenCount(), i + token.componentTokenCount() - 1);
      while (count-- > 0) end = fill(buffer, end, token.encodedLength(), entry, nulls);
    }
    return end;
  }

  static void fillField(UnsafeBuffer buffer, int at, Token type, boolean absent) {
    int size = type.encodedLength();
    if (type.encoding().primitiveType() == PrimitiveType.CHAR) {
      int length = absent ? 0 : 1 + random.nextInt(size);
      for (int i = 0; i < length; i++) put(buffer, at + i, 1, 'A' + random.nextInt(26));
    } else {
      put(buffer, at, size, absent ? type.encoding().applicableNullValue().longValue() : random.nextLong());
    }
  }

  static void put(UnsafeBuffer buffer, int at, int size, long value) {
    for (int i = 0; i < size; i++) buffer.putByte(at + i, (byte) (value >> (8 * i)));
  }

  final StringBuilder json = new StringBuilder();

  void add(Token field, DirectBuffer buffer, int at, Token type, boolean nullable) {
    Encoding encoding = type.encoding();
    long value = Types.getLong(buffer, at, encoding);
    String text = switch (encoding.primitiveType()) {
      case CHAR -> '"' + buffer.getStringWithoutLengthAscii(at, type.encodedLength()).replace("\0", "") + '"';
      case UINT64 -> "{\"long\":\"" + Long.toUnsignedString(value) + "\"}";
      case INT64 -> "{\"long\":\"" + value + "\"}";
      default -> Long.toString(value);
    };
    if (nullable && value == encoding.applicableNullValue().longValue()) text = "null";
    json.append('"' + field.name() + "\":" + text + ',');
  }

  @Override
  public void onEncoding(Token field, DirectBuffer buffer, int at, Token type, int version) {
    add(field, buffer, at, type, true);
  }

  @Override
  public void onEnum(Token field, DirectBuffer buffer, int at, List<Token> tokens, int from, int to, int version) {
    add(field, buffer, at, tokens.get(from), true);
  }

  @Override
  public void onBitSet(Token field, DirectBuffer buffer, int at, List<Token> tokens, int from, int to, int version) {
    add(field, buffer, at, tokens.get(from), false);
  }

  @Override
  public void onGroupHeader(Token group, int count) {
    json.append('"' + group.name() + "\":[" + (count == 0 ? "]," : ""));
  }

  @Override
  public void onBeginGroup(Token group, int index, int count) {
    json.append('{');
  }

  @Override
  public void onEndGroup(Token group, int index, int count) {
    json.append(index == count - 1 ? "}]," : "},");
  }
}
