using System.Text;
using Springwood.Components;

namespace Springwood.Messaging;

/// <summary>A string as its UTF-8 bytes, and nothing else.</summary>
internal sealed class PlainTextSerializer : IMessageSerializer
{
    public static readonly PlainTextSerializer Instance = new();

    public string ContentType => "text/plain; charset=utf-8";

    public byte[] Serialize(object message, Type type) => Encoding.UTF8.GetBytes((string)message);

    public object Deserialize(ReadOnlyMemory<byte> body, Type type) => Encoding.UTF8.GetString(body.Span);
}
