namespace Springwood.Messaging;

/// <summary>A broker throws this for a dead letter that is too large for it. The letter is then cut, and sent again.</summary>
/// <param name="message">What the broker has said.</param>
/// <param name="innerException">The client's own exception.</param>
public sealed class MessageTooLargeException(string message, Exception? innerException = null)
    : Exception(message, innerException);
