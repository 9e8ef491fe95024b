// A QOpenGLWidget draws into a framebuffer object, and Qt puts that on the window from a second context.
#include <QApplication>
#include <QOpenGLWidget>

#include "scene.h"

struct View : QOpenGLWidget {
    void paintGL() override { draw_scene(width(), height()); }
    void mousePressEvent(QMouseEvent *) override { close(); }
};

int main(int argc, char **argv) {
    QApplication application(argc, argv);
    View view;
    view.setWindowTitle("client");
    view.setGeometry(LEFT, TOP, WIDTH, HEIGHT);
    view.show();
    return application.exec();
}
