namespace Springwood.Logging.Shipping;

/// <summary>A server cannot take events at present.</summary>
internal sealed class DeliveryException(string message) : Exception(message);

/// <summary>Something in a batch is at fault, so sending the same again would not help.</summary>
internal sealed class RejectedException(string message) : Exception(message);
