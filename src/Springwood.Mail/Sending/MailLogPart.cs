using System.ComponentModel;
using Springwood.CompilerServices;
using Springwood.Mail;

[assembly: SpringwoodPart(typeof(MailLogPart))]

namespace Springwood.Mail;

/// <summary>Registers the mail appender, in each application that references this package.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MailLogPart : ILogPluginPart
{
    /// <inheritdoc/>
    public void Register() => LogPlugins.RegisterDefault(SmtpAppender.ClassName, SmtpAppender.Create);
}
