using System.ComponentModel.DataAnnotations;
using System.Net;
using Chat.Accounts;

namespace Chat;

[Settings("Chat")]
public sealed class ChatSettings : IValidatableObject
{
    public const string UsualStateFolder = "state";

    /// <summary>Each user's name, and what <c>--hash</c> gives for their password.</summary>
    [MinLength(1, ErrorMessage = "Nobody could sign in. Set Chat:Users:NAME to the output of 'Chat --hash'.")]
    public Dictionary<string, string> Users { get; set; } = [];

    /// <summary>The addresses or networks of the proxies that end TLS for this service.</summary>
    public string[] TrustedProxies { get; set; } = [];

    /// <summary>The folder that all instances share: sessions, the keys of cookies, and users.json.</summary>
    public string StateFolder { get; set; } = UsualStateFolder;

    public static IPNetwork? NetworkOf(string? proxy)
    {
        if (IPAddress.TryParse(proxy, out var one))
        {
            return new IPNetwork(one, one.GetAddressBytes().Length * 8);
        }

        return IPNetwork.TryParse(proxy, out var network) ? network : null;
    }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        // The value is not quoted, since it may be the password itself.
        foreach (var (name, _) in Users.Where(user => !Passwords.IsHash(user.Value)))
        {
            yield return new($"Chat:Users:{name} is no password hash. Set it to the output of 'Chat --hash'.");
        }

        foreach (var (index, proxy) in TrustedProxies.Index().Where(proxy => NetworkOf(proxy.Item) is null))
        {
            yield return new(
                $"Chat:TrustedProxies:{index} is \"{proxy}\", but must be an IP address or a network such as 10.0.0.0/8.");
        }
    }
}
