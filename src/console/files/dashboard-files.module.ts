import { Module } from '@nestjs/common';
import { DashboardFilesController } from './dashboard-files.controller.js';
import { DashboardFiles } from './dashboard-files.js';

@Module({ controllers: [DashboardFilesController], providers: [DashboardFiles] })
export class DashboardFilesModule {}
