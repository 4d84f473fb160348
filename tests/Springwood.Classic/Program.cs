namespace Classic;

public sealed class Program
{
    public static void Main(string[] args) => CreateHostBuilder(args).Build().Run();

    // <snippet hosting-startup>
    public static IHostBuilder CreateHostBuilder(string[] args) => Host.CreateDefaultBuilder(args)
        .UseSpringwood()
        .ConfigureWebHostDefaults(web => web.UseStartup<Startup>());
    // </snippet>
}
