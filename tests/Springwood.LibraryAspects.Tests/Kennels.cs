using Microsoft.EntityFrameworkCore;

namespace Springwood.LibraryAspects.Tests;

internal sealed class Dog
{
    public int Id { get; private set; }

    public string Name { get; set; }
}

internal sealed class Kennels(DbContextOptions<Kennels> options) : DbContext(options)
{
    public DbSet<Dog> Dogs => Set<Dog>();

    public static App StartApp(TempFolder folder)
    {
        var app = new App(services =>
        {
            services.AddDbContext<Kennels>(options => options.UseSqlite($"Data Source={folder["db"]};Pooling=false"));
            services.AddTransactions<Kennels>("ef");
            services.AddTransactionManagerSelector(_ => "ef");
        });
        using var scope = app.Services.CreateScope();
        scope.ServiceProvider.GetRequiredService<Kennels>().Database.EnsureCreated();
        return app;
    }
}
