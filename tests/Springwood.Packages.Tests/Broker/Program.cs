using Springwood;
using Springwood.Components;
using ThirdParty;

var builder = Host.CreateApplicationBuilder(args);
builder.AddSpringwood();
using var host = builder.Build();
await host.StartAsync();
var desk = host.Services.GetRequiredService<Desk>();
using (Mdc.Push("requestId", "r-1"))
{
    await desk.OrderAsync(new("flaky"));
    await desk.OrderAsync(new("poison"));
}

await desk.Buried.Task.WaitAsync(TimeSpan.FromSeconds(60));
await host.StopAsync();

[Topic("orders")]
internal sealed record Order(string Food);

[Component]
internal sealed class Desk([Inject("Folder")] IMessagePublisher<Order> orders)
{
    public TaskCompletionSource Buried { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task OrderAsync(Order order) => orders.PublishAsync(order);

    [FolderListener("orders", MaxAttempts = 3, RetryDelay = "10ms")]
    private static void On(Order order, MessageInfo info)
    {
        Console.WriteLine($"Attempt {info.Attempt} of {order.Food} for {Mdc.Get("requestId")}");
        if (order.Food == "poison" || info.Attempt == 1)
        {
            throw new InvalidOperationException($"No {order.Food}");
        }
    }

    [FolderListener("orders.dead")]
    private void OnDead(Order order, MessageInfo info)
    {
        Console.WriteLine($"Dead: {order.Food} after {info.Headers["dead-attempts"]}, {info.Headers["dead-cause"]}");
        Buried.SetResult();
    }
}
