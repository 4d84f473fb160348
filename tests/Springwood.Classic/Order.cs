namespace Classic.Rpc;

public sealed partial class Order
{
    [Mdc("dogId")]
    public int LoggedDog => DogId;
}
